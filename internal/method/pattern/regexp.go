package pattern

import (
	"github.com/biscuitsql/biscuitsql/biscuit"
	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/internal/value"
	"github.com/biscuitsql/biscuitsql/sql"
)

// regexpFunction is what SQLite calls for "text REGEXP expression", with the
// expression first.
const regexpFunction = "regexp"

func compileRegexp(source string) (*biscuit.Pattern, error) {
	return biscuit.Compile(source, biscuit.Options{Syntax: biscuit.Regexp})
}

// regexpMatcher is REGEXP where no index answers it.
type regexpMatcher struct{ patterns recent[*biscuit.Pattern] }

func (m *regexpMatcher) call(args []value.Value) (value.Value, error) {
	source, text := args[0], args[1]
	if source.Type == value.Null {
		return value.Value{}, nil
	}
	pattern, known := m.patterns[string(source.Bytes)]
	if !known {
		var err error
		pattern, err = compileRegexp(source.String())
		if err != nil {
			return value.Value{}, err
		}
		m.patterns.keep(source.Bytes, pattern)
	}
	return match(pattern, text), nil
}

func regexpFilter(subject, source sql.Expr, negated bool, in method.Scope) *method.Filter {
	letters, ok := keyUnder(subject, in)
	if !ok || !in.IsConstant(source) || !in.IsStandard(regexpFunction) {
		return nil
	}
	operands := in.Constants(method.AsText, source)
	return filterBy(true, func(b method.Binder) (*biscuit.Pattern, error) {
		values, err := operands(b)
		if err != nil || values[0].Type == value.Null {
			return nil, err
		}
		pattern, err := letters.compileRegexp(values[0].String())
		if err != nil {
			return nil, err
		}
		return notIf(negated, pattern), nil
	})
}
