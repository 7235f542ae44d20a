package pattern

import (
	"bytes"
	"errors"

	"github.com/biscuitsql/biscuitsql/biscuit"
	"github.com/biscuitsql/biscuitsql/internal/method"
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
func compile(host method.Host, operands []value.Value, options biscuit.Options) (*biscuit.Pattern, error) {
	if len(operands[0].Bytes) > host.PatternLimit() {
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

func functions(host method.Host) []method.Function {
	matcher := &iLike{host: host}
	all := []method.Function{
		{Name: regexpFunction, MinArgs: 2, MaxArgs: 2, Run: new(regexpMatcher).call},
		{Name: sql.ILikeFunction, MinArgs: 2, MaxArgs: 3, Local: true, Run: matcher.call},
		{Name: "unaccent", MinArgs: 1, MaxArgs: 1, Run: func(args []value.Value) (value.Value, error) {
			return value.Value{Type: args[0].Type, Bytes: unaccent(args[0].Bytes)}, nil
		}},
	}
	for _, m := range measures {
		all = append(all, method.Function{Name: m.name, MinArgs: 2, MaxArgs: 2, Run: (&scorer{measure: m}).call})
	}
	return all
}

// iLike is ILIKE where no index answers it.
type iLike struct {
	host     method.Host
	patterns recent[*biscuit.Pattern]
	key      []byte
}

func (m *iLike) call(args []value.Value) (value.Value, error) {
	m.key = m.key[:0]
	for _, operand := range args[1:] {
		m.key = value.Append(m.key, operand)
	}
	pattern, known := m.patterns[string(m.key)]
	if !known {
		var err error
		if pattern, err = compile(m.host, args[1:], biscuit.Options{Syntax: biscuit.ILike, Locale: m.host.Locale()}); err != nil {
			return value.Value{}, err
		}
		m.patterns.keep(m.key, pattern)
	}
	return match(pattern, args[0]), nil
}

// match is NULL if the pattern or the text is.
func match(pattern *biscuit.Pattern, text value.Value) value.Value {
	switch {
	case pattern == nil || text.Type == value.Null:
		return value.Value{}
	case pattern.Match(text.Bytes):
		return value.Int(1)
	}
	return value.Int(0)
}
