package example

import (
	"bytes"
	"context"
	"errors"
	"io"
	"slices"
	"strconv"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/internal/value"
	"github.com/biscuitsql/biscuitsql/sql"
)

// lengths answers "length(s) = ?" and "ORDER BY length(s)" from a byte for each row.
// Lengths above the option "longest" count as that one.
var lengths = &method.Method{
	Name: "lengths",
	Options: []method.Option{{Name: "longest", Check: func(text string) error {
		_, err := parseLongest(text)
		return err
	}}},
	New: func(d method.Definition) (method.Indexer, error) {
		if d.Options["longest"] == "" {
			return indexer{longest: maxLongest}, nil
		}
		longest, err := parseLongest(d.Options["longest"])
		return indexer{longest}, err
	},
}

const maxLongest = 254

func parseLongest(text string) (int64, error) {
	n, err := strconv.ParseInt(text, 10, 64)
	if err != nil || n < 0 || n > maxLongest {
		return 0, errors.New("it must be from 0 to 254")
	}
	return n, nil
}

// Storage. A row's code is 0 for NULL, or else its length plus one.

type indexer struct{ longest int64 }

func (x indexer) code(length int64) byte { return byte(min(max(length, 0), x.longest) + 1) }

func (indexer) Select(expr string) string { return "length(" + expr + ")" }

func (x indexer) Entry(_ []byte, values []value.Value) []byte {
	if values[0].Type == value.Null {
		return nil
	}
	return []byte{x.code(values[0].Int)}
}

func (indexer) NewBuilder() method.Builder { return &codes{} }

func (indexer) Load(data []byte) (method.Column, error) { return &codes{data}, nil }

// codes is both the builder and the column.
type codes struct{ of []byte }

func (c *codes) Add(entry []byte) {
	if entry == nil {
		entry = []byte{0}
	}
	c.of = append(c.of, entry[0])
}

func (c *codes) Build(context.Context) (method.Column, error) { return c, nil }
func (c *codes) Len() int                                     { return len(c.of) }
func (c *codes) Size() int                                    { return len(c.of) }
func (c *codes) Check() string                                { return "" } // It has only its entries.
func (c *codes) WriteTo(w io.Writer) (int64, error)           { return bytes.NewReader(c.of).WriteTo(w) }

func (c *codes) Entry(row uint32) []byte {
	if c.of[row] == 0 {
		return nil
	}
	return c.of[row : row+1]
}

// The filter.

func isLengthOfKey(e sql.Expr, in method.Scope) bool {
	name, args, _ := e.Call()
	if name != "length" || len(args) != 1 || !in.IsStandard(name) {
		return false
	}
	_, ok := in.Key(args[0])
	return ok
}

func (x indexer) Filter(term *sql.Condition, negated bool, in method.Scope) *method.Filter {
	if term.Op != sql.Equal || negated || !isLengthOfKey(term.Subject, in) || !in.IsConstant(term.Values[0]) {
		return nil
	}
	operand := in.Constants(method.Unconverted, term.Values[0])
	return &method.Filter{Bind: func(b method.Binder) ([]method.Predicate, error) {
		length, err := operand(b)
		if err != nil || length[0].Type != value.Integer {
			return nil, errors.New("the length is not an integer")
		}
		return []method.Predicate{hasCode(x.code(length[0].Int))}, nil
	}}
}

type hasCode byte

func (wanted hasCode) Over(column method.Column, dead *roaring.Bitmap) method.Search {
	rows := roaring.New()
	for row, code := range column.(*codes).of {
		if code == byte(wanted) && (dead == nil || !dead.ContainsInt(row)) {
			rows.AddInt(row)
		}
	}
	return method.Found(rows)
}

// The order.

func (indexer) Order(by sql.Ordering, in method.Scope) *method.Order {
	if by.Descending || !by.NullsFirst || !isLengthOfKey(by.Term, in) {
		return nil
	}
	return &method.Order{Bind: func(method.Binder) (method.Ranker, error) { return shortest{}, nil }}
}

type shortest struct{}

func (shortest) Best(_ context.Context, segments []method.Segment, k int) ([]*roaring.Bitmap, error) {
	var all []byte
	for _, segment := range segments {
		for row := range roaring.Values(segment.Rows) {
			all = append(all, segment.Column.(*codes).of[row])
		}
	}
	slices.Sort(all)
	best := make([]*roaring.Bitmap, len(segments))
	for i, segment := range segments {
		best[i] = roaring.New()
		for row := range roaring.Values(segment.Rows) {
			if segment.Column.(*codes).of[row] <= all[min(k, len(all))-1] {
				best[i].Add(row)
			}
		}
	}
	return best, nil
}
