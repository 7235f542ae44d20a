package exec

import (
	"bytes"
	"errors"

	"golang.org/x/text/language"

	"github.com/biscuitsql/biscuitsql/biscuit"
	"github.com/biscuitsql/biscuitsql/heap"
	"github.com/biscuitsql/biscuitsql/internal/unaccent"
	"github.com/biscuitsql/biscuitsql/internal/value"
	"github.com/biscuitsql/biscuitsql/sql"
)

// These are SQLite's own messages for LIKE.
var (
	errPatternTooLong = errors.New("LIKE or GLOB pattern too complex")
	errBadEscape      = errors.New("ESCAPE expression must be a single character")
)

// compile reads a pattern and any escape, both text, with SQLite's errors. It
// returns nil if either is NULL.
func compile(conn *heap.Conn, operands []value.Value, options biscuit.Options) (*biscuit.Pattern, error) {
	if len(operands[0].Bytes) > conn.PatternLimit() {
		return nil, errPatternTooLong
	}
	if len(operands) > 1 {
		escape, _, _ := bytes.Cut(operands[1].Bytes, []byte{0})
		if operands[1].Type == value.Null {
			return nil, nil
		} else if len(escape) == 0 {
			return nil, errBadEscape
		}
		options.Escape = string(escape)
	}
	pattern, err := biscuit.Compile(operands[0].String(), options)
	if err != nil {
		return nil, errBadEscape
	}
	if operands[0].Type == value.Null {
		return nil, nil
	}
	return pattern, nil
}

func addTextFunctions(conn *heap.Conn, locale language.Tag) error {
	matcher := &iLike{conn: conn, locale: locale}
	return errors.Join(
		conn.AddFunction(sql.ILikeFunction, 2, true, matcher.call),
		conn.AddFunction(sql.ILikeFunction, 3, true, matcher.call),
		conn.AddFunction("unaccent", 1, true, func(args []value.Value) (value.Value, error) {
			return value.Value{Type: args[0].Type, Bytes: unaccent.Bytes(args[0].Bytes)}, nil
		}))
}

// iLike is ILIKE where no index answers it. It keeps the last few patterns,
// since a scan applies the same ones to every row.
type iLike struct {
	conn     *heap.Conn
	locale   language.Tag
	patterns map[string]*biscuit.Pattern
	key      []byte
}

const maxILikePatterns = 32

func (m *iLike) call(args []value.Value) (value.Value, error) {
	m.key = m.key[:0]
	for _, operand := range args[1:] {
		m.key = value.Append(m.key, operand)
	}
	pattern, known := m.patterns[string(m.key)]
	if !known {
		var err error
		if pattern, err = compile(m.conn, args[1:], biscuit.Options{Syntax: biscuit.ILike, Locale: m.locale}); err != nil {
			return value.Value{}, err
		}
		if m.patterns == nil || len(m.patterns) == maxILikePatterns {
			m.patterns = map[string]*biscuit.Pattern{}
		}
		m.patterns[string(m.key)] = pattern
	}
	switch {
	case pattern == nil || args[0].Type == value.Null:
		return value.Value{}, nil
	case pattern.Match(args[0].Bytes):
		return value.Int(1), nil
	}
	return value.Int(0), nil
}
