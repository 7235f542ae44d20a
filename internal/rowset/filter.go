// Package rowset combines what indexes find into one set of rows, and reads it
// in the order of rowids.
//
// Negation is pushed down to the predicates, each of which yields the rows for
// which it is true. AND and OR of such sets then follow SQL's three-valued logic.
package rowset

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/biscuitsql/biscuitsql/catalog"
	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/visibility"
)

// Filter is a predicate on a column, a list of rows, or else the AND or the OR of Args. So the
// zero Filter is every row, and one with only Or set is none.
type Filter struct {
	Predicate method.Predicate
	Column    *catalog.Column
	// Rows has those of each part of one version.
	Rows  []*roaring.Bitmap
	Label string // for EXPLAIN

	Or   bool
	Args []*Filter
}

// PassesAll reports whether the filter is every row whatever the rows are.
func (f *Filter) PassesAll() bool {
	switch {
	case f.Predicate != nil, f.Rows != nil:
		return false
	case f.Or:
		return slices.ContainsFunc(f.Args, (*Filter).PassesAll)
	}
	return !slices.ContainsFunc(f.Args, func(arg *Filter) bool { return !arg.PassesAll() })
}

// over starts a search of one of a version's parts.
func (f *Filter) over(v *visibility.Version, number int) method.Search {
	part := v.Parts[number]
	switch {
	case f.Predicate != nil:
		return f.Predicate.Over(part.Column(f.Column), part.Dead)
	case f.Rows != nil:
		return method.Found(f.Rows[number])
	case f.PassesAll():
		return &intersection{part: part}
	}
	searches := make([]method.Search, len(f.Args))
	for i, arg := range f.Args {
		searches[i] = arg.over(v, number)
	}
	switch {
	case len(searches) == 1:
		return searches[0]
	case f.Or:
		return &union{searches, part}
	}
	slices.SortStableFunc(searches, func(a, b method.Search) int { return cmp.Compare(a.Estimate(), b.Estimate()) })
	return &intersection{searches, part}
}

// rowBytes goes by the size of the widest column in the first segment.
func (f *Filter) rowBytes(v *visibility.Version) (bytes int) {
	if f.Predicate != nil && len(v.Parts) > 0 {
		const leastRows = 8 // A column of a row or two is mostly overhead.
		column := v.Parts[0].Column(f.Column)
		if laborious, ok := column.(method.Laborious); ok {
			return laborious.RowBytes()
		}
		return column.Size() / max(leastRows, column.Len())
	}
	for _, arg := range f.Args {
		bytes = max(bytes, arg.rowBytes(v))
	}
	return bytes
}

// Describe lists the predicates in the order in which they run, with estimates.
func (f *Filter) Describe(v *visibility.Version) string {
	if f.Label != "" || len(f.Args) == 0 {
		return fmt.Sprintf("%s ~%d rows", f.Label, New(v, f).Estimate())
	}
	args, operator := slices.Clone(f.Args), " OR "
	if !f.Or {
		operator = " AND "
		slices.SortStableFunc(args, func(a, b *Filter) int { return cmp.Compare(New(v, a).Estimate(), New(v, b).Estimate()) })
	}
	parts := make([]string, len(args))
	for i, arg := range args {
		parts[i] = arg.Describe(v)
		if len(args) > 1 && len(arg.Args) > 1 && arg.Label == "" {
			parts[i] = "(" + parts[i] + ")"
		}
	}
	return strings.Join(parts, operator)
}

// intersection runs its most selective search first, and the others on what survives.
type intersection struct {
	searches []method.Search
	part     visibility.Part
}

// Estimate takes the searches to be independent.
func (n *intersection) Estimate() int {
	rows := float64(n.part.Live())
	for _, search := range n.searches {
		rows *= min(1, float64(search.Estimate())/float64(n.part.Live()))
	}
	return int(rows)
}

func (n *intersection) Cost() int { return totalCost(n.searches[:min(1, len(n.searches))]) }

func totalCost(searches []method.Search) (bytes int) {
	for _, search := range searches {
		bytes += search.Cost()
	}
	return bytes
}

func (n *intersection) Count(ctx context.Context) (int, error) {
	if len(n.searches) == 0 {
		return n.part.Live(), nil
	}
	return count(ctx, n, n.part)
}

func count(ctx context.Context, search method.Search, part visibility.Part) (int, error) {
	rows, err := search.Range(ctx, 0, part.Len())
	if err != nil {
		return 0, err
	}
	return int(rows.GetCardinality()), nil
}

func (n *intersection) Range(ctx context.Context, from, to int) (*roaring.Bitmap, error) {
	if len(n.searches) == 0 {
		rows := roaring.New()
		if rows.AddRange(uint64(from), uint64(to)); n.part.Dead != nil {
			rows.AndNot(n.part.Dead)
		}
		return rows, nil
	}
	rows, err := n.searches[0].Range(ctx, from, to)
	if err != nil {
		return nil, err
	}
	return narrow(ctx, n.searches[1:], rows, from, to)
}

func (n *intersection) Narrow(ctx context.Context, rows *roaring.Bitmap, from, to int) (*roaring.Bitmap, error) {
	return narrow(ctx, n.searches, rows, from, to)
}

func narrow(ctx context.Context, searches []method.Search, rows *roaring.Bitmap, from, to int) (_ *roaring.Bitmap, err error) {
	for i := 0; err == nil && i < len(searches) && !rows.IsEmpty(); i++ {
		rows, err = searches[i].Narrow(ctx, rows, from, to)
	}
	return rows, err
}

type union struct {
	searches []method.Search
	part     visibility.Part
}

func (u *union) Estimate() int {
	rows := 0
	for _, search := range u.searches {
		rows += search.Estimate()
	}
	return min(rows, u.part.Live())
}

func (u *union) Cost() int { return totalCost(u.searches) }

func (u *union) Count(ctx context.Context) (int, error) { return count(ctx, u, u.part) }

func (u *union) Range(ctx context.Context, from, to int) (*roaring.Bitmap, error) {
	return u.gather(func(search method.Search) (*roaring.Bitmap, error) { return search.Range(ctx, from, to) })
}

func (u *union) Narrow(ctx context.Context, rows *roaring.Bitmap, from, to int) (*roaring.Bitmap, error) {
	return u.gather(func(search method.Search) (*roaring.Bitmap, error) { return search.Narrow(ctx, rows.Clone(), from, to) })
}

func (u *union) gather(run func(method.Search) (*roaring.Bitmap, error)) (*roaring.Bitmap, error) {
	all := roaring.New()
	for _, search := range u.searches {
		rows, err := run(search)
		if err != nil {
			return nil, err
		}
		if all.IsEmpty() {
			all = rows
		} else {
			all.Or(rows)
		}
	}
	return all, nil
}
