package plan

import (
	"slices"
	"strconv"
	"unicode/utf8"

	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/internal/value"
	"github.com/biscuitsql/biscuitsql/sql"
)

// conversions has, for each, the SQL that does it to "v" and the types that it
// leaves as they are.
var conversions = [...]struct {
	sql   string
	keeps []value.Type
}{
	method.Unconverted: {"v", []value.Type{value.Null, value.Integer, value.Real, value.Text, value.Blob}},
	method.AsText:      {"CAST(v AS TEXT)", []value.Type{value.Null, value.Text}},
	// Numbers are all that sort before text.
	method.ForText: {"CASE WHEN v < '' COLLATE BINARY THEN CAST(v AS TEXT) ELSE v END", []value.Type{value.Null, value.Text, value.Blob}},
	method.ForNumber: {"CASE WHEN CAST(v AS NUMERIC) = v THEN CAST(v AS NUMERIC) ELSE v END",
		[]value.Type{value.Null, value.Integer, value.Real, value.Blob}},
}

// constant is evaluated in Go if it is a literal, a parameter, or strings joined
// by ||, and otherwise by SQLite.
type constant struct {
	literal *value.Value
	pieces  []sql.Piece
	text    string
}

func newConstants(exprs []sql.Expr) []constant {
	constants := make([]constant, len(exprs))
	for i, e := range exprs {
		c := constant{text: e.Numbered()}
		c.pieces, _ = e.Concatenation()
		if n, err := strconv.ParseInt(c.text, 10, 64); err == nil {
			c.literal = new(value.Int(n))
		} else if e.Is("null") {
			c.literal = &value.Value{}
		}
		constants[i] = c
	}
	return constants
}

func evaluator(constants []constant, to method.Conversion, isUTF8 bool) method.Constants {
	return func(b method.Binder) (values []value.Value, err error) {
		values = make([]value.Value, len(constants))
		for i := 0; err == nil && i < len(constants); i++ {
			values[i], err = constants[i].evaluate(b, to, isUTF8)
		}
		return values, err
	}
}

func (c constant) evaluate(b method.Binder, to method.Conversion, isUTF8 bool) (value.Value, error) {
	convert := func(expr string) string {
		return "SELECT " + conversions[to].sql + " FROM (SELECT +(" + expr + ") AS v)"
	}
	v, ok := c.inGo(b)
	// A UTF-16 database changes some text on the way in.
	changes := !isUTF8 && slices.ContainsFunc(v.Bytes, func(c byte) bool { return c >= utf8.RuneSelf })
	switch {
	case !ok || changes:
		return b.Evaluate(convert(c.text))
	case !slices.Contains(conversions[to].keeps, v.Type):
		return b.Evaluate(convert("?"), v) // One prepared statement serves a whole list.
	}
	return v, nil
}

func (c constant) inGo(b method.Binder) (v value.Value, ok bool) {
	switch {
	case c.literal != nil:
		return *c.literal, true
	case len(c.pieces) == 1 && c.pieces[0].Param > 0:
		return b.Argument(c.pieces[0].Param), true
	}
	v.Type = value.Text
	for _, piece := range c.pieces {
		if piece.Param == 0 {
			v.Bytes = append(v.Bytes, piece.Text...)
		} else if arg := b.Argument(piece.Param); arg.Type == value.Text {
			v.Bytes = append(v.Bytes, arg.Bytes...)
		} else {
			return v, false
		}
	}
	return v, c.pieces != nil
}
