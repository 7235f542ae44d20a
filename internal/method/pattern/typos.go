package pattern

import (
	"errors"
	"math"
	"slices"

	"github.com/biscuitsql/biscuitsql/biscuit"
	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/internal/value"
	"github.com/biscuitsql/biscuitsql/sql"
)

var errLongTarget = errors.New("the text to compare with is too long")

// scoring is a measure of the key against a constant.
type scoring struct {
	measure
	constant method.Constants
}

func measureNamed(name string) (measure, bool) {
	i := slices.IndexFunc(measures, func(m measure) bool { return m.name == name })
	if i < 0 {
		return measure{}, false
	}
	return measures[i], true
}

func scoringIn(e sql.Expr, in method.Scope) (scoring, bool) {
	name, args, _ := e.Call()
	m, ok := measureNamed(name)
	if !ok || len(args) != 2 {
		return scoring{}, false
	}
	target, text := args[0], args[1]
	if m.isSymmetric() && isKey(target, in) {
		target, text = text, target
	}
	if !isKey(text, in) || !in.IsConstant(target) || !in.IsStandard(name) {
		return scoring{}, false
	}
	return scoring{m, in.Constants(method.AsText, target)}, true
}

// bind returns nil for NULL. It leaves a long constant to SQLite, since the
// function may then fail on some rows.
func (s scoring) bind(b method.Binder) (*biscuit.Target, error) {
	values, err := s.constant(b)
	switch {
	case err != nil || values[0].Type == value.Null:
		return nil, err
	case isLong(values[0].Bytes):
		return nil, errLongTarget
	}
	return s.target(values[0].Bytes), nil
}

// thresholdFilter answers a comparison of a score. The index knows which rows are
// within a limit, so for = it also passes the nearer ones.
func thresholdFilter(s scoring, threshold comparison) *method.Filter {
	nearer, further, nearest := threshold.below, threshold.above, math.Inf(-1)
	if s.isSimilarity() {
		nearer, further, nearest = further, nearer, math.Inf(1)
	}
	if nearer && further {
		return nil
	}
	return filterBy(nearer || further, func(b method.Binder) (*biscuit.Pattern, error) {
		target, err := s.bind(b)
		if target == nil {
			return nil, err
		}
		limit, ok, err := threshold.bound(b)
		if !ok {
			return nil, err
		}
		// What is further is found as all but what is within the limit. Either way,
		// the limit itself is left out by moving it to the next number.
		if threshold.at == further {
			limit = math.Nextafter(limit, nearest)
		}
		return notIf(further, target.Within(limit)), nil
	})
}
