package sql

import "strings"

// IndexDefinition is what CREATE INDEX says beyond the name:
//
//	CREATE [UNIQUE] INDEX [CONCURRENTLY] [IF NOT EXISTS] [name] ON table [USING method]
//	(key [class], …) [WITH (option = value, …)] [WHERE condition]
type IndexDefinition struct {
	Unique bool
	// Unnamed says that the statement leaves the name to be chosen.
	Unnamed bool
	Table   string
	Method  string // folded; empty without USING
	Keys    []Expr // without their classes
	// Classes has each key's operator class, folded, or "".
	Classes []string
	Options []Option
	Where   Expr
	// Repeatable says that USING comes before ON, as GORM writes it. GORM looks for
	// its indexes in sqlite_schema, and so creates ours again at each migration.
	Repeatable bool

	// nameSpan, if set, runs from the name to the table, and is written anew.
	nameSpan Span
}

// Option is one setting of WITH. Its name is folded, and its value has no quotes.
type Option struct{ Name, Value string }

// index reads what follows CREATE INDEX.
func (d *DDL) index(e Expr) {
	d.using(e)
	if d.Method != "" && e.first().is("concurrently") && e.skip(1).first().is("on") {
		e = d.omitFirst(e) // Without USING, SQLite takes this for the name.
	} else {
		e = d.concurrently(e)
	}
	d.nameAndTable(d.condition(e))

	keys, where := e.firstBracket(), e.findWord("where")
	for _, key := range e.inside(keys).List() {
		d.key(key)
	}
	if d.Method != "" {
		d.options(e.slice(e.syntax.after(keys), where))
	}
	d.Where = e.slice(where+1, e.to)
}

// using takes USING where PostgreSQL has it, before the keys, and where MySQL and
// some ORMs do, after the name or after the keys.
func (d *DDL) using(e Expr) {
	using := e.findWord("using")
	if !e.at(using + 1).isName() {
		return
	}
	d.Method = Fold(e.at(using + 1).value())
	d.Repeatable = using < e.findWord("on")
	d.omit(e.slice(using, using+2))
}

// nameAndTable reads "[[schema.]name] ON [schema.]table". SQLite wants a name, and
// the schema in front of it.
func (d *DDL) nameAndTable(e Expr) {
	on := e.findWord("on")
	d.Unnamed = e.first().is("on")
	if !d.Unnamed {
		d.Schema, d.Name, _ = qualifiedName(e)
	}
	tableSchema, table, _ := qualifiedName(e.slice(on+1, e.to))
	d.Table = table

	hasBareName := e.first().isName() && on == e.from+1
	switch {
	case tableSchema != "" && e.at(on+1).isName() && (d.Unnamed || hasBareName):
		d.Schema = tableSchema
		d.Extended, d.nameSpan = true, e.slice(e.from, on+3).Span()
	case d.Unnamed:
		d.Extended, d.nameSpan = true, e.slice(on, on+1).Span()
	}
}

// key reads "expression [[schema.]class] [ASC | DESC]".
func (d *DDL) key(e Expr) {
	undirected, _ := e.Direction()
	// No name follows an operand within an expression.
	start := undirected.find(func(i int) bool { return e.at(i).role == boundary && e.at(i).isName() })
	class := undirected.slice(start, undirected.to)
	_, name, rest := qualifiedName(class)
	if d.Method == "" || name == "" || !rest.Empty() || !class.at(class.to-1).isName() {
		d.Keys, d.Classes = append(d.Keys, e), append(d.Classes, "")
		return
	}
	d.omit(class)
	d.Keys, d.Classes = append(d.Keys, e.slice(e.from, start)), append(d.Classes, Fold(name))
}

// options reads the WITH clause, if e has one. A clause that is malformed stays in
// the statement, for SQLite to reject.
func (d *DDL) options(e Expr) {
	with := e.find(func(i int) bool { return e.at(i).is("with") && e.at(i+1).is("(") })
	var options []Option
	for _, item := range e.inside(with + 1).List() {
		option, ok := parseOption(item)
		if !ok {
			return
		}
		options = append(options, option)
	}
	if len(options) > 0 {
		d.Options = options
		d.omit(e.slice(with, e.syntax.after(with+1)))
	}
}

// parseOption reads "name = value", where the value is a number, a string or a word.
func parseOption(e Expr) (option Option, ok bool) {
	if !e.first().isName() || !e.skip(1).first().is("=") {
		return option, false
	}
	value, sign := e.skip(2), ""
	if value.first().isAny("-", "+") {
		sign = strings.TrimPrefix(value.first().text, "+")
		value = value.skip(1)
	}
	t := value.first()
	isConstant := t.kind == tokenLiteral || t.kind == tokenWord || t.isName()
	return Option{Fold(e.first().value()), sign + t.value()}, isConstant && value.skip(1).Empty()
}
