package exec

import (
	"bytes"
	"database/sql/driver"
	"slices"
	"strconv"
	"unicode/utf8"

	"github.com/biscuitsql/biscuitsql/heap"
	"github.com/biscuitsql/biscuitsql/internal/value"
	"github.com/biscuitsql/biscuitsql/sql"
)

// conversion is what SQLite does to a constant before it compares it.
type conversion struct {
	// sql does it to "v", and keeps lists the types that it leaves as they are.
	sql   string
	keeps []value.Type
}

var (
	asText    = conversion{"CAST(v AS TEXT)", []value.Type{value.Null, value.Text}}
	asNumeric = conversion{"CASE WHEN CAST(v AS NUMERIC) = v THEN CAST(v AS NUMERIC) ELSE v END",
		[]value.Type{value.Null, value.Integer, value.Real, value.Blob}}
	conversions = map[heap.Affinity]conversion{
		heap.NoAffinity: {"v", []value.Type{value.Null, value.Integer, value.Real, value.Text, value.Blob}},
		heap.TextAffinity: {"CASE WHEN typeof(v) IN ('integer', 'real') THEN CAST(v AS TEXT) ELSE v END",
			[]value.Type{value.Null, value.Text, value.Blob}},
		heap.NumericAffinity: asNumeric,
		heap.RealAffinity:    asNumeric,
	}
)

// constants are expressions to evaluate for each execution.
type constants struct {
	exprs      []constant
	conversion conversion
}

// constant is evaluated in Go if it is a literal, a parameter, or strings joined
// by ||, and otherwise by SQLite.
type constant struct {
	literal *value.Value
	pieces  []sql.Piece
	text    string
}

func newConstants(exprs []sql.Expr, to conversion) *constants {
	c := &constants{conversion: to}
	for _, e := range exprs {
		one := constant{text: e.Numbered()}
		one.pieces, _ = e.Concatenation()
		if n, err := strconv.ParseInt(one.text, 10, 64); err == nil {
			one.literal = new(value.Int(n))
		} else if e.Is("null") {
			one.literal = &value.Value{}
		}
		c.exprs = append(c.exprs, one)
	}
	return c
}

// binder has one execution's arguments, by their numbers less one.
type binder struct {
	conn *heap.Conn
	args []value.Value
	utf8 bool
}

// bindArguments numbers arguments as go-sqlite3 does. It reports false where
// go-sqlite3 would fail.
func bindArguments(named []driver.NamedValue, count int, names map[int]string) ([]value.Value, bool) {
	args := make([]value.Value, count)
	for i, arg := range named {
		v, ok := heap.Argument(arg.Value)
		switch {
		case arg.Name == "" && i >= count:
		case !ok || arg.Name == "" && (arg.Ordinal < 1 || arg.Ordinal > count):
			return nil, false
		case arg.Name == "":
			args[arg.Ordinal-1] = v
		default:
			for number, name := range names {
				if name == arg.Name {
					args[number-1] = v
				}
			}
		}
	}
	return args, len(named) >= count
}

func (b *binder) values(c *constants) ([]value.Value, error) {
	values := make([]value.Value, len(c.exprs))
	for i, e := range c.exprs {
		v, ok := b.quickly(e)
		if values[i] = v; ok && slices.Contains(c.conversion.keeps, v.Type) {
			continue
		}
		text, args := e.text, b.args
		if ok { // One prepared statement then serves a whole list.
			text, args = "?", values[i:i+1]
		}
		err := b.conn.Query("SELECT "+c.conversion.sql+" FROM (SELECT +("+text+") AS v)", args, func(row []value.Value) error {
			values[i] = row[0]
			values[i].Bytes = bytes.Clone(row[0].Bytes)
			return nil
		})
		if err != nil {
			return nil, err
		}
	}
	return values, nil
}

func (b *binder) quickly(e constant) (v value.Value, ok bool) {
	if e.literal != nil {
		return *e.literal, true
	}
	if len(e.pieces) == 1 && e.pieces[0].Param > 0 {
		v = b.args[e.pieces[0].Param-1]
	} else {
		v.Type = value.Text
		for _, piece := range e.pieces {
			if piece.Param == 0 {
				v.Bytes = append(v.Bytes, piece.Text...)
			} else if arg := b.args[piece.Param-1]; arg.Type == value.Text {
				v.Bytes = append(v.Bytes, arg.Bytes...)
			} else {
				return v, false
			}
		}
	}
	// A UTF-16 database changes some text on the way in.
	return v, e.pieces != nil && (b.utf8 || !slices.ContainsFunc(v.Bytes, func(c byte) bool { return c >= utf8.RuneSelf }))
}
