package pattern

import (
	"errors"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/biscuitsql/biscuitsql/biscuit"
	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/internal/value"
	"github.com/biscuitsql/biscuitsql/sql"
)

var (
	errPosition  = errors.New("instr() is tested for more than whether the text occurs, or comes first")
	errBadNeedle = errors.New("instr() looks for invalid UTF-8 or U+FFFD")
)

// restatesInstr reports whether a test of instr() is better left to the planner,
// which makes a Contains of any test against a plain number. That is exact, or for
// a test such as = 3 a first cut. Only = 1 has a closer answer here: a prefix.
func restatesInstr(term *sql.Condition) bool {
	if term.Op == sql.Truth {
		return true
	}
	bound, err := strconv.Atoi(term.Values[0].Text())
	return err == nil && (term.Op != sql.Equal || bound != 1)
}

// instrFilter answers whether instr(key, needle) is 0, and whether it is 1.
//
// SQLite compares bytes, of text and blobs alike and past any NUL. So does a
// regular expression of the needle's characters, since valid UTF-8 decodes the
// same way whatever stands around it. LIKE would not do: it stops at a NUL.
func instrFilter(haystack, needle sql.Expr, position comparison, in method.Scope) *method.Filter {
	letters, ok := keyUnder(haystack, in)
	// In a UTF-16 database, the index does not have a blob's bytes.
	if !ok || !in.IsConstant(needle) || !in.IsStandard("instr") || !in.Settings().UTF8 {
		return nil
	}
	operands := in.Constants(method.AsText, needle)
	return filterBy(true, func(b method.Binder) (*biscuit.Pattern, error) {
		values, err := operands(b)
		if err != nil || values[0].Type == value.Null {
			return nil, err
		}
		bound, ok, err := position.bound(b)
		if !ok {
			return nil, err
		}
		return instrPattern(values[0].String(), letters, position.outcomes, bound)
	})
}

func instrPattern(needle string, letters letterCase, wanted outcomes, bound float64) (*biscuit.Pattern, error) {
	absent, first, later := wanted.hold(0, bound), wanted.hold(1, bound), wanted.hold(2, bound)
	var anchor string
	switch {
	case strings.ContainsRune(needle, utf8.RuneError):
		return nil, errBadNeedle
	case bound >= 2, absent == first && first == later:
		return nil, errPosition
	case absent == later:
		anchor = `\A`
	case first != later:
		return nil, errPosition
	}
	pattern, err := letters.compileRegexp(anchor + regexp.QuoteMeta(needle))
	if err != nil {
		return nil, err
	}
	return notIf(absent, pattern), nil
}
