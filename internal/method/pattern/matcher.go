package pattern

import (
	"github.com/biscuitsql/biscuitsql/biscuit"
	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/sql"
)

// Matcher gives a term's pattern in one execution. That is nil if no text passes.
type Matcher func(method.Binder) (*biscuit.Pattern, error)

// MatcherOf lets another method answer LIKE, ILIKE, GLOB or REGEXP on texts of its own,
// which the scope calls its key. It returns nil for any other term.
func MatcherOf(term *sql.Condition, negated bool, in method.Scope) Matcher {
	if !term.Op.IsPattern() && term.Op != sql.Regexp {
		return nil
	}
	filter := indexer{}.Filter(term, negated, in)
	if filter == nil {
		return nil
	}
	return func(b method.Binder) (*biscuit.Pattern, error) {
		either, err := filter.Bind(b)
		if len(either) == 0 {
			return nil, err
		}
		only, _ := either[0].(predicate)
		return only.Pattern, err
	}
}
