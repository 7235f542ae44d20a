package exec

import (
	"bytes"
	"database/sql/driver"

	"github.com/biscuitsql/biscuitsql/heap"
	"github.com/biscuitsql/biscuitsql/internal/plan"
	"github.com/biscuitsql/biscuitsql/internal/rowset"
	"github.com/biscuitsql/biscuitsql/internal/value"
)

// binder implements method.Binder.
type binder struct {
	host
	args []value.Value // by their numbers less one
	// queries are those of the predicates that it has bound.
	queries []query

	scorings []scoring
	shared   map[any]any
}

func (b *binder) Argument(number int) value.Value { return b.args[number-1] }

func (b *binder) Evaluate(query string, args ...value.Value) (v value.Value, err error) {
	if len(args) == 0 {
		args = b.args
	}
	err = b.conn.Query(query, args, func(row []value.Value) error {
		v = row[0]
		v.Bytes = bytes.Clone(v.Bytes)
		return nil
	})
	return v, err
}

// numberArguments numbers arguments as go-sqlite3 does. It reports false where
// go-sqlite3 would fail.
func numberArguments(named []driver.NamedValue, count int, names map[int]string) ([]value.Value, bool) {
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

// copyBlobs lets the application reuse its arguments once Query has returned, as
// go-sqlite3 does. A search may start or go on after that.
func copyBlobs(args []value.Value) {
	for i, arg := range args {
		if arg.Type == value.Blob {
			args[i].Bytes = bytes.Clone(arg.Bytes)
		}
	}
}

// bind gives a predicate its arguments.
func (b *binder) bind(p *plan.Predicate) (f *rowset.Filter, err error) {
	f = &rowset.Filter{Or: p.Or, Label: p.Label}
	switch {
	case p.Filter != nil:
		return b.bindTerm(p)
	case p.Rows != nil, p.Values != nil:
		f.Or = true // It passes no row until its query has run.
		b.queries = append(b.queries, query{p, b.args, f})
		return f, nil
	case p.Choices != nil:
		choices, err := p.Choices(b)
		if err != nil {
			return nil, err
		}
		return b.bindChoices(p, choices)
	case p.Constant != nil:
		truth, err := p.Constant(b)
		f.Or = err == nil && truth[0].Int == 0
		return f, err
	}
	f.Args = make([]*rowset.Filter, len(p.Args))
	for i := 0; err == nil && i < len(p.Args); i++ {
		f.Args[i], err = b.bind(p.Args[i])
	}
	if err == nil && !p.Or {
		f.Args = rowset.Conjoined(f.Args)
	}
	return f, err
}

func (b *binder) bindTerm(p *plan.Predicate) (*rowset.Filter, error) {
	either, err := p.Filter.Bind(b)
	if len(either) == 1 {
		return &rowset.Filter{Predicate: either[0], Column: p.Column, Label: p.Label}, err
	}
	f := &rowset.Filter{Or: true, Label: p.Label}
	for _, predicate := range either {
		f.Args = append(f.Args, &rowset.Filter{Predicate: predicate, Column: p.Column})
	}
	return f, err
}

// bindChoices returns the OR of the choices.
func (b *binder) bindChoices(p *plan.Predicate, choices []plan.Choice) (*rowset.Filter, error) {
	own := b.args
	defer func() { b.args = own }()
	either := &rowset.Filter{Or: true, Label: p.Label}
	for _, choice := range choices {
		all := &rowset.Filter{}
		for _, assignment := range choice {
			b.args = make([]value.Value, p.Param)
			copy(b.args, own)
			b.args[p.Param-1] = assignment.Value
			f, err := b.bind(p.Args[assignment.Arg])
			if err != nil {
				return nil, err
			}
			all.Args = append(all.Args, f)
		}
		either.Args = append(either.Args, all)
	}
	return either, nil
}
