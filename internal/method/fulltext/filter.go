package fulltext

import (
	"context"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/biscuitsql/biscuitsql/internal/fulltext/inverted"
	"github.com/biscuitsql/biscuitsql/internal/fulltext/words"
	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/sql"
)

// isMatch also takes "text_match(…) = 1", which is how some ORMs write a test.
func isMatch(term *sql.Condition) bool {
	function, _, _ := term.Subject.Call()
	return function == sql.TextMatchFunction && (term.Op == sql.Truth || term.Op == sql.Equal && term.Values[0].Text() == "1")
}

func optionsFor(term *sql.Condition) map[string]string {
	_, args, _ := term.Subject.Call()
	name, isKnown := languageIn(args)
	if language, err := words.Named(name); isKnown && err == nil && language.Stems() {
		return map[string]string{languageOption: language.Name}
	}
	return nil
}

// Filter implements method.Filterer.
func (x indexer) Filter(term *sql.Condition, negated bool, in method.Scope) *method.Filter {
	function, args, _ := term.Subject.Call()
	if !isMatch(term) || !x.serves(function, args, in) || !in.IsConstant(args[1]) || !in.IsConstant(args[len(args)-1]) {
		return nil
	}
	operands := in.Constants(method.AsText, args[1:]...)
	return &method.Filter{Exact: true, Bind: func(b method.Binder) ([]method.Predicate, error) {
		values, err := operands(b)
		if err != nil {
			return nil, err
		}
		s, err := x.bind(b, values)
		if s == nil {
			return nil, err
		}
		return []method.Predicate{predicate{s, negated}}, nil
	}}
}

type predicate struct {
	*search
	negated bool
}

func (p predicate) Over(c method.Column, dead *roaring.Bitmap) method.Search {
	return &matches{p.of(c), dead, p.negated}
}

// matches is a search of one segment.
type matches struct {
	search  *inverted.Search
	dead    *roaring.Bitmap
	negated bool
}

func (m *matches) Estimate() int {
	if m.negated {
		return int(m.search.All().To) - m.search.Estimate()
	}
	return m.search.Estimate()
}

// Cost takes a posting for two bytes of text.
func (m *matches) Cost() int { return 2 * m.search.Postings() }

func (m *matches) Count(ctx context.Context) (int, error) {
	rows, err := m.Range(ctx, 0, int(m.search.All().To))
	if err != nil {
		return 0, err
	}
	return int(rows.GetCardinality()), nil
}

func (m *matches) Range(ctx context.Context, from, to int) (*roaring.Bitmap, error) {
	return m.Narrow(ctx, nil, from, to)
}

// Narrow takes nil for all rows.
func (m *matches) Narrow(ctx context.Context, among *roaring.Bitmap, from, to int) (*roaring.Bitmap, error) {
	end := m.search.All().To
	in := inverted.Span{From: min(uint32(from), end), To: min(uint32(to), end)}
	rows, err := m.search.Rows(ctx, in, among)
	if err != nil {
		return nil, err
	}
	if m.negated {
		others := m.search.Present(in, among)
		others.AndNot(rows)
		rows = others
	}
	if m.dead != nil {
		rows.AndNot(m.dead)
	}
	return rows, nil
}
