package search

import (
	"encoding/json"
	"strings"
	"sync"
	"unicode/utf8"

	"golang.org/x/text/cases"

	"github.com/biscuitsql/biscuitsql/bench/internal/answer"
	"github.com/biscuitsql/biscuitsql/bench/internal/engine"
	"github.com/biscuitsql/biscuitsql/bench/internal/harness"
)

// answerILike returns the right answers to ILIKE: the oracle picks the rows, and
// the baseline fetches them.
func answerILike(w *harness.Bench, t engine.Table, values []string, classed []engine.ClassedQuery) (answer.Key[engine.Query], error) {
	var queries []engine.Query
	for _, q := range classed {
		queries = append(queries, q.Query)
	}
	oracle := sync.OnceValue(func() *ilikeOracle { return newILikeOracle(values) })
	matches := map[string]string{} // by pattern, for its other forms
	return engine.Answers(w.Workspace, engine.Baseline, t, queries, func(e *engine.Engine, q engine.Query) (answer.Answer, error) {
		if matches[q.Pattern] == "" {
			ids, err := oracle().matchingIDs(q.Pattern)
			if err != nil {
				return answer.Answer{}, err
			}
			matches[q.Pattern] = ids
		}
		fetch := q.Form.SQL("*", "t", "id IN (SELECT value FROM json_each(?))", "id")
		return answer.Ask(e.DB, answer.Bind(fetch, matches[q.Pattern]))
	})
}

// An ilikeOracle says which rows ILIKE matches. No peer can: SQLite has no
// ILIKE, and DuckDB and PostgreSQL lower-case, where ILIKE folds ß to ss. It
// shares no code with the driver.
type ilikeOracle struct {
	values []string
	folded []string
	folds  map[rune]string
}

func newILikeOracle(values []string) *ilikeOracle {
	o := &ilikeOracle{values: values, folds: map[rune]string{'İ': "i"}}
	for _, value := range values {
		o.folded = append(o.folded, o.fold(value))
	}
	return o
}

func (o *ilikeOracle) fold(s string) string {
	if utf8.RuneCountInString(s) == len(s) {
		return strings.ToLower(s)
	}
	var b strings.Builder
	for _, r := range s {
		b.WriteString(o.foldRune(r))
	}
	return b.String()
}

func (o *ilikeOracle) foldRune(r rune) string {
	folded, ok := o.folds[r]
	if !ok {
		folded = cases.Fold().String(string(r))
		o.folds[r] = folded
	}
	return folded
}

// matchingIDs returns the ids of the rows that match, as a JSON array.
func (o *ilikeOracle) matchingIDs(pattern string) (string, error) {
	pattern = o.fold(pattern)
	literals := strings.FieldsFunc(pattern, func(r rune) bool { return r == '%' || r == '_' })
	ids := []int{}
	for i, text := range o.folded {
		if containsAll(text, literals) && matchFolded(pattern, text, o.widths(o.values[i])) {
			ids = append(ids, i+1)
		}
	}
	list, err := json.Marshal(ids)
	return string(list), err
}

func containsAll(text string, literals []string) bool {
	for _, literal := range literals {
		if !strings.Contains(text, literal) {
			return false
		}
	}
	return true
}

// widths has an entry for each byte of the folded value: the folded length of
// the stored character that starts there, or 0 inside one.
func (o *ilikeOracle) widths(value string) []byte {
	widths := make([]byte, 0, len(value))
	for _, r := range value {
		if r < utf8.RuneSelf {
			widths = append(widths, 1)
			continue
		}
		n := len(o.foldRune(r))
		widths = append(append(widths, byte(n)), make([]byte, n-1)...)
	}
	return widths
}

// matchFolded is LIKE by backtracking, where _ takes one whole stored character.
func matchFolded(pattern, text string, widths []byte) bool {
	switch {
	case pattern == "":
		return text == ""
	case pattern == "%":
		return true
	case pattern[0] == '%':
		for i := range len(text) + 1 {
			if matchFolded(pattern[1:], text[i:], widths[i:]) {
				return true
			}
		}
		return false
	case text == "":
		return false
	case pattern[0] == '_':
		n := widths[0]
		return n > 0 && matchFolded(pattern[1:], text[n:], widths[n:])
	default:
		return pattern[0] == text[0] && matchFolded(pattern[1:], text[1:], widths[1:])
	}
}
