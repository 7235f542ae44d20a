package nearest

import (
	"bytes"
	"errors"
	"math"

	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/internal/value"
	"github.com/biscuitsql/biscuitsql/internal/vector"
	"github.com/biscuitsql/biscuitsql/sql"
)

func functions(method.Host) []method.Function {
	return []method.Function{
		distance(sql.L2Function, vector.L2, math.Inf(1)),
		distance(sql.CosineFunction, vector.Cosine, math.Inf(1)),
		distance(sql.InnerProductFunction, vector.Dot, math.Inf(-1)), // Its operator is minus this.
		conversion("vector", func(v vector.Vector) value.Value { return value.Value{Type: value.Blob, Bytes: v} }),
		conversion("vector_text", func(v vector.Vector) value.Value { return value.Value{Type: value.Text, Bytes: v.Text()} }),
	}
}

// distance gives NULL the farthest value, since SQLite would sort a NULL first.
func distance(name string, measure func(a, b vector.Vector) (float64, error), farthest float64) method.Function {
	var left, right reader
	return method.Function{Name: name, MinArgs: 2, MaxArgs: 2, Typed: true, Run: func(args []value.Value) (value.Value, error) {
		if args[0].Type == value.Null || args[1].Type == value.Null {
			return value.Float(farthest), nil
		}
		a, err := left.read(args[0])
		if err != nil {
			return value.Value{}, err
		}
		b, err := right.read(args[1])
		if err != nil {
			return value.Value{}, err
		}
		result, err := measure(a, b)
		return value.Float(result), err
	}}
}

func conversion(name string, to func(vector.Vector) value.Value) method.Function {
	return method.Function{Name: name, MinArgs: 1, MaxArgs: 1, Typed: true, Run: func(args []value.Value) (value.Value, error) {
		if args[0].Type == value.Null {
			return value.Value{}, nil
		}
		v, err := finiteVector(args[0])
		if err != nil {
			return value.Value{}, err
		}
		return to(v), nil
	}}
}

// reader reads one argument of a function. It remembers the last text, because a
// query's vector comes again with every row.
type reader struct {
	text   []byte
	parsed vector.Vector
}

var errNotVector = errors.New("a vector must be a blob of float32s or text such as [1,2.5], not a number")

// read returns a vector that is valid until the next call. A blob's elements are unchecked.
func (r *reader) read(v value.Value) (_ vector.Vector, err error) {
	switch {
	case v.Type == value.Blob:
		return vector.FromBlob(v.Bytes)
	case v.Type != value.Text:
		return nil, errNotVector
	case r.parsed != nil && bytes.Equal(r.text, v.Bytes):
		return r.parsed, nil
	}
	r.parsed, err = vector.Parse(r.parsed, v.Bytes) // It is nil after an error.
	if err == nil {
		r.text = append(r.text[:0], v.Bytes...)
	}
	return r.parsed, err
}

// finiteVector reads a value that is not NULL.
func finiteVector(v value.Value) (vector.Vector, error) {
	elements, err := new(reader).read(v)
	if err != nil {
		return nil, err
	}
	return elements, elements.CheckFinite()
}
