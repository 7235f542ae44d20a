package gin

import (
	"slices"

	"github.com/biscuitsql/biscuitsql/internal/jsondoc"
	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/sql"
)

// knownSQLite is the first version whose JSON functions this package is known to follow.
// Earlier ones read JSON5, paths and the last digit of a real otherwise.
const knownSQLite = 3_054_000

// followsSQLite reports whether SQLite's JSON functions read a value as jsondoc does. In
// a UTF-16 database they read a blob's text as UTF-16.
func followsSQLite(in method.Scope) bool {
	return in.Settings().UTF8 && in.Settings().Version >= knownSQLite
}

// location is a node of the key's document, before the statement's arguments are known.
type location []hop

// hop is one path that leads on from the last.
type hop struct {
	operand    method.Constants
	isOperator bool
}

func (l location) then(operand sql.Expr, isOperator bool, in method.Scope) (location, bool) {
	// A COLLATE in any argument becomes the collation of the call's result.
	if !in.IsConstant(operand) || operand.Has("collate") || !followsSQLite(in) {
		return nil, false
	}
	return append(slices.Clip(l), hop{in.Constants(method.Unconverted, operand), isOperator}), true
}

func (l location) bind(b method.Binder) (whole jsondoc.Path, err error) {
	for _, h := range l {
		values, err := h.operand(b)
		if err != nil {
			return nil, err
		}
		parse := jsondoc.ParsePath
		if h.isOperator {
			parse = jsondoc.ParseOperand
		}
		path, err := parse(values[0])
		if err != nil {
			return nil, err
		}
		whole = append(whole, path...)
	}
	return whole, nil
}

func hasIndex(path jsondoc.Path) bool {
	return slices.ContainsFunc(path, func(step jsondoc.Step) bool { return step.IsElement })
}

// locate reads an expression that gives JSON: the key, or -> of such an expression.
func locate(e sql.Expr, in method.Scope) (location, bool) {
	if _, isKey := in.Key(e); isKey {
		return nil, true
	}
	if !e.Has("->") {
		return nil, false
	}
	return locateBy(sql.ParseOperand(e), "->", in)
}

// locateBy reads an operator or a function that takes a document and a path.
func locateBy(o sql.Operand, name string, in method.Scope) (location, bool) {
	if o.Kind != sql.Binary && o.Kind != sql.Call || o.Name != name || len(o.Args) != 2 {
		return nil, false
	}
	from, ok := locate(o.Args[0], in)
	if !ok || !in.IsStandard(name) {
		return nil, false
	}
	return from.then(o.Args[1], name[0] == '-', in)
}

// locateValue reads an expression that gives a node's value in SQL.
func locateValue(e sql.Expr, in method.Scope) (location, bool) {
	if !e.Has("->>", "json_extract") {
		return nil, false
	}
	o := sql.ParseOperand(e)
	if from, ok := locateBy(o, "->>", in); ok {
		return from, true
	}
	return locateBy(o, "json_extract", in)
}

// locateType reads a call of json_type().
func locateType(e sql.Expr, in method.Scope) (location, bool) {
	name, args, _ := e.Call()
	if name == "json_type" && len(args) == 1 && followsSQLite(in) && in.IsStandard(name) {
		return locate(args[0], in)
	}
	return locateBy(sql.Operand{Kind: sql.Call, Name: name, Args: args}, "json_type", in)
}
