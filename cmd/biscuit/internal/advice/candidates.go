package advice

import (
	"cmp"
	"slices"
	"strings"

	"github.com/biscuitsql/biscuitsql/exec"
	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/sql"
)

// candidate is an index that might help.
type candidate struct {
	name string // in the model
	// on is what follows ON, and keys is the part of that in brackets.
	on, keys string
	// ownName is set for a b-tree, which SQLite will not name.
	ownName string
}

func (c *candidate) statement(name string) string {
	return strings.TrimSpace("CREATE INDEX "+cmp.Or(name, c.ownName)) + " ON " + c.on
}

// column is one whose table and name are both in the statement.
type column struct {
	table, name  string
	hasFewValues bool
	isLookedUp   bool // by a b-tree
}

// mentionedColumns returns them in the statement's order. A view may name any of a
// table's columns, so views that the statement names count as part of it.
func mentionedColumns(db Database, statement string) (columns []*column, err error) {
	names := withViews(namesIn(statement), db.Schema)
	for _, name := range names {
		for _, table := range db.Tables {
			i := slices.IndexFunc(table.Columns, func(column string) bool { return sql.SameName(column, name) })
			if i < 0 || !slices.Contains(names, sql.Fold(table.Name)) {
				continue
			}
			c := &column{table: table.Name, name: table.Columns[i]}
			c.hasFewValues, err = db.HasFewValues(c.table, c.name)
			if err != nil {
				return nil, err
			}
			columns = append(columns, c)
		}
	}
	return columns, nil
}

func namesIn(text string) (names []string) {
	for token := range sql.Tokens(text) {
		if name := sql.Fold(token.Value()); token.IsName() && !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return names
}

// withViews reads the schema backward, since a view follows those that it names.
func withViews(names, schema []string) []string {
	for _, create := range slices.Backward(schema) {
		words := namesIn(create) // CREATE, VIEW, its name, and the rest
		if len(words) > 2 && words[1] == "view" && slices.Contains(names, words[2]) {
			names = append(names, slices.DeleteFunc(words, func(word string) bool { return slices.Contains(names, word) })...)
		}
	}
	return names
}

func (c *column) btree() *candidate {
	keys := sql.Spell(c.name)
	return &candidate{on: sql.Spell(c.table) + " (" + keys + ")", keys: keys, ownName: sql.Spell(c.table + "_" + c.name + "_btree")}
}

// using returns an index of a method on the column, with whatever follows the key.
func (c *column) using(methodName, afterKey string) *candidate {
	return &candidate{on: sql.Spell(c.table) + " USING " + methodName + " (" + sql.Spell(c.name) + afterKey + ")"}
}

// candidates lists them from the most preferred to the least.
func candidates(e exec.Examination, columns []*column, statement string) (all []*candidate) {
	add := func(test func(*column) bool, index func(*column) *candidate) {
		for _, c := range columns {
			if test(c) {
				all = append(all, index(c))
			}
		}
	}
	every := func(*column) bool { return true }
	plain := func(name string) func(*column) *candidate {
		return func(c *column) *candidate { return c.using(name, "") }
	}
	all = fromNotes(e)
	add(every, plain("gin"))
	add(every, plain("fulltext"))
	for _, language := range literals(statement) { // Those that are no language fail to be created.
		add(every, func(c *column) *candidate { return c.fullText(language) })
	}
	for _, class := range method.Named("hnsw").Classes {
		add(every, func(c *column) *candidate { return c.using("hnsw", " "+class) })
	}
	add(func(c *column) bool { return c.hasFewValues }, plain("bitmap"))
	add(func(c *column) bool { return !c.isLookedUp }, plain("columnstore"))
	add(func(c *column) bool { return !c.isLookedUp }, plain("biscuit"))
	all = append(all, places(columns)...)
	add(func(c *column) bool { return !c.isLookedUp }, (*column).btree)
	return all
}

func (c *column) fullText(language string) *candidate {
	index := c.using("fulltext", "")
	index.on += " WITH (language = '" + strings.ReplaceAll(language, "'", "''") + "')"
	return index
}

// fromNotes returns the planner's own suggestions, whose keys may be expressions.
func fromNotes(e exec.Examination) (all []*candidate) {
	for _, note := range e.Notes {
		for rest := note.Cure; strings.HasPrefix(rest, "CREATE INDEX ON "); rest = strings.TrimSpace(rest) {
			var create sql.Statement
			create, rest = sql.Next(rest)
			all = append(all, &candidate{on: strings.TrimSuffix(strings.TrimPrefix(create.Text, "CREATE INDEX ON "), ";")})
		}
	}
	return all
}

// places pairs the columns of each table, as latitude and longitude.
func places(columns []*column) (all []*candidate) {
	for _, first := range columns {
		for _, second := range columns {
			if first != second && first.table == second.table && !first.isLookedUp && !second.isLookedUp {
				all = append(all, first.using("rtree", ", "+sql.Spell(second.name)))
			}
		}
	}
	return all
}
