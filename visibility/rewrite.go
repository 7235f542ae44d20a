package visibility

import (
	"cmp"
	"context"
	"slices"
	"unsafe"

	"github.com/biscuitsql/biscuitsql/internal/method"
)

// A merge looks at its context once in so many rows.
const rowsBetweenLooks = 4096

// rewrite returns the live rows of a group of parts, in new segments of up to maxRows.
// They have the columns that the whole group has loaded.
func rewrite(ctx context.Context, group []Part, maxRows, room int) ([]Part, error) {
	// Rows that were appended then need no further sorting.
	group = slices.SortedFunc(slices.Values(group), func(a, b Part) int { return cmp.Compare(a.first, b.first) })
	var current method.Origin
	recipes, sources := planRewrite(group, &current)
	w := newWriter(recipes, room)
	w.maxRows = min(maxRows, maxSegmentRows)
	row := make([][]byte, len(recipes))
	for i, origin := range liveInOrder(group) {
		current = origin
		for c, columns := range sources {
			if columns != nil {
				row[c] = columns[origin.Source].Entry(origin.Row)
			}
		}
		if err := w.put(ctx, group[origin.Source].Key(origin.Row), row); err != nil {
			return nil, err
		}
		if i%rowsBetweenLooks == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
	}
	err := w.seal(ctx)
	return w.parts, err
}

// planRewrite returns a recipe for each column, and the columns whose entries it is to
// be given. A method that merges by itself gets none, but the origin of each row.
func planRewrite(group []Part, current *method.Origin) (recipes []recipe, sources [][]method.Column) {
	for _, c := range group[0].columns {
		columns := loadedInAll(group, c.id)
		if columns == nil {
			continue
		}
		newBuilder, entries := c.indexer.NewBuilder, columns
		if merger, ok := c.indexer.(method.Merger); ok {
			entries = nil
			newBuilder = func() method.Builder { return &mergeBuilder{merger: merger, sources: columns, current: current} }
		}
		recipes, sources = append(recipes, recipe{c.id, c.indexer, newBuilder}), append(sources, entries)
	}
	return recipes, sources
}

// loadedInAll returns each part's column with an id, or nil if one has not loaded it.
func loadedInAll(group []Part, id int64) []method.Column {
	columns := make([]method.Column, len(group))
	for i, part := range group {
		c := part.column(id)
		if !c.isLoaded() {
			return nil
		}
		columns[i] = c.data
	}
	return columns
}

// mergeBuilder lets a method.Merger stand in for a Builder.
type mergeBuilder struct {
	merger  method.Merger
	sources []method.Column
	current *method.Origin // of the row that is being added
	rows    []method.Origin
}

func (b *mergeBuilder) Add([]byte) { b.rows = append(b.rows, *b.current) }
func (b *mergeBuilder) Size() int  { return len(b.rows) * int(unsafe.Sizeof(*b.current)) }

func (b *mergeBuilder) Build(ctx context.Context) (method.Column, error) {
	return b.merger.Merge(ctx, b.sources, b.rows)
}

func liveInOrder(group []Part) []method.Origin {
	live := make([]method.Origin, 0, liveRows(group))
	for i, part := range group {
		for slot := range uint32(part.Len()) {
			if part.isLive(slot) {
				live = append(live, method.Origin{Source: uint32(i), Row: slot})
			}
		}
	}
	if !group[0].isWithoutRowid() {
		slices.SortFunc(live, func(a, b method.Origin) int {
			return cmp.Compare(group[a.Source].Rowid(a.Row), group[b.Source].Rowid(b.Row))
		})
	}
	return live
}
