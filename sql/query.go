package sql

// Query is the outline of a SELECT, INSERT, UPDATE or DELETE.
type Query struct {
	All Expr
	// Blocks has every SELECT, and the UPDATE or DELETE, that reads the tables
	// as they were before the statement. SET, upserts and RETURNING see its
	// changes, so what they hold is left out.
	Blocks []*Block
	// Top is the statement's own block, if it has just one.
	Top *Block
	// Target is the table that the statement writes, if any.
	Target *Source

	tables []*commonTable
	with   Expr // the statement's own WITH
}

// Block is one SELECT, or the search of an UPDATE or DELETE.
type Block struct {
	// All is a SELECT from its first word to its LIMIT, and From the list of its sources.
	All, From Expr

	Results []Result
	Sources []*Source
	Where   Expr
	GroupBy []Expr
	Having  Expr
	OrderBy []Expr
	Limit   Expr

	Distinct bool
	Exists   bool // it is the subject of EXISTS
	Scalar   bool // its first row is an expression's value
	Compound bool // it is one arm of a UNION, INTERSECT or EXCEPT
	Merged   bool // that compound compares rows, which UNION ALL alone does not
	// End is the offset at which a WHERE clause would stand if there is none.
	End int
	// OrderEnd is the offset at which ORDER BY ends, or would stand.
	OrderEnd int
}

// Result is one item of a select list.
type Result struct {
	Expr  Expr
	Alias string
	Star  bool
	Table string // for "table.*"
}

// Join is how a source joins those before it.
type Join uint8

// The kinds of join. An outer join may have both bits.
const (
	InnerJoin Join = 0
	LeftJoin  Join = 1
	RightJoin Join = 2
)

// Source is one item of a FROM clause.
type Source struct {
	// Schema and Name are those of a table or view. Name is empty for anything else.
	Schema, Name string
	// Label is what qualifies its columns: the alias, or else the name.
	Label   string
	Aliased bool
	Span    Span // of the name

	// Item is the source as FROM has it, with its alias and without its hint or ON.
	Item Expr
	// Arms are the SELECTs of a subquery or common table that nothing else reads:
	// one, or those of a compound without a LIMIT. Columns are the names that a
	// common table gives them.
	Arms    []*Block
	Columns []string

	IndexedBy  string
	NotIndexed bool
	Hint       Span // of INDEXED BY and its name

	Join    Join
	On      Expr
	Using   []string
	Natural bool

	scope *scope
}

// Nullable reports whether an outer join may give a row in which all of a
// source's columns are NULL.
func (b *Block) Nullable(source *Source) bool {
	seen := false
	for _, other := range b.Sources {
		if seen && other.Join&RightJoin != 0 {
			return true
		}
		seen = seen || other == source
	}
	return source.Join&LeftJoin != 0
}

// Shadows reports whether e has a name that is a common table's in q.
func (q *Query) Shadows(e Expr) bool {
	for _, table := range q.tables {
		if e.Mentions(table.name) > 0 {
			return true
		}
	}
	return false
}

// Direction splits a term of ORDER BY, or a key of an index, from its ASC or DESC.
func (e Expr) Direction() (term Expr, descending bool) {
	if last := e.at(e.to - 1); last.role == boundary && last.isAny("asc", "desc") {
		return e.slice(e.from, e.to-1), last.is("desc")
	}
	return e, false
}

// Page splits the LIMIT clause. The offset may be empty.
func (b *Block) Page() (limit, offset Expr) {
	e := b.Limit
	at := e.findWord("offset", ",")
	if e.at(at).is(",") {
		return e.slice(at+1, e.to), e.slice(e.from, at)
	}
	return e.slice(e.from, at), e.slice(at+1, e.to)
}

// Ordering is a term of ORDER BY.
type Ordering struct {
	Term       Expr
	Descending bool
	// NullsFirst is where NULL sorts: first when ascending, unless NULLS says otherwise.
	NullsFirst bool
}

// ParseOrdering reads a term of ORDER BY.
func ParseOrdering(e Expr) Ordering {
	last := e.at(e.to - 1)
	placesNulls := e.to-e.from > 2 && e.at(e.to-2).is("nulls") && last.isAny("first", "last")
	if placesNulls {
		e = e.slice(e.from, e.to-2)
	}
	term, descending := e.Direction()
	return Ordering{Term: term, Descending: descending, NullsFirst: placesNulls && last.is("first") || !placesNulls && !descending}
}

// ModuleOf returns the folded name of the module in a CREATE VIRTUAL TABLE.
func ModuleOf(text string) string {
	e := ParseExpr(text)
	return Fold(e.at(e.findWord("using") + 1).value())
}
