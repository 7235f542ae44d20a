package compare_test

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/internal/method/bitmap"
	"github.com/biscuitsql/biscuitsql/internal/method/brin"
	"github.com/biscuitsql/biscuitsql/internal/method/columnstore"
	"github.com/biscuitsql/biscuitsql/internal/method/hash"
	"github.com/biscuitsql/biscuitsql/internal/method/lsm"
	"github.com/biscuitsql/biscuitsql/internal/value"
	"github.com/biscuitsql/biscuitsql/sql"
)

// These tests hold each method that compares values against a loop over the values,
// on columns of many blocks. Package driver holds them against SQLite.

var methods = []*method.Method{bitmap.Method, columnstore.Method, brin.Method, lsm.Method, hash.Method}

const collation = value.NoCase

func indexerOf(t testing.TB, m *method.Method) method.Indexer {
	t.Helper()
	x, err := m.New(method.Definition{Keys: []method.Key{{Collation: "nocase"}}, Options: map[string]string{"bloom_filter": "true"}})
	if err != nil {
		t.Fatal(err)
	}
	return x
}

func build(t testing.TB, x method.Indexer, values []value.Value) method.Column {
	t.Helper()
	b := x.NewBuilder()
	for i := range values {
		b.Add(x.Entry(nil, values[i:i+1]))
	}
	column, err := b.Build(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return column
}

func stored(t testing.TB, column method.Column) []byte {
	t.Helper()
	var data bytes.Buffer
	if _, err := column.WriteTo(&data); err != nil {
		t.Fatal(err)
	}
	return data.Bytes()
}

// shapes draw the value of a row.
var shapes = map[string]func(r *rand.Rand, row int) value.Value{
	"few":    func(r *rand.Rand, _ int) value.Value { return value.Int(r.Int64N(5)) },
	"spread": func(r *rand.Rand, _ int) value.Value { return value.Int(r.Int64N(1<<29) - 1<<28) },
	"wide":   func(r *rand.Rand, _ int) value.Value { return value.Int(int64(r.Uint64())) },
	"runs":   func(_ *rand.Rand, row int) value.Value { return value.Int(math.MaxInt64 - int64(row/40)) },
	"late": func(r *rand.Rand, row int) value.Value {
		if r.IntN(50) == 0 {
			row = r.IntN(row + 1)
		}
		return value.String(fmt.Sprintf("%s%06d", strings.Repeat("x", 43), row))
	},
	"mixed": func(r *rand.Rand, _ int) value.Value {
		n := r.Int64N(200)
		return []value.Value{
			{}, value.Int(n), value.Float(float64(n) / 2), value.String(fmt.Sprint("a", n)), value.String(fmt.Sprint("A", n)),
			{Type: value.Blob, Bytes: []byte{byte(n)}}, value.Float(math.Inf(int(n) - 100)), value.Int(math.MinInt64),
		}[r.IntN(8)]
	},
}

func draw(r *rand.Rand, shape string, rows int) []value.Value {
	values := make([]value.Value, rows)
	for row := range values {
		values[row] = shapes[shape](r, row)
	}
	return values
}

// scope has one key, and its constants are the arguments.
type scope struct{ arguments []value.Value }

func (scope) Key(sql.Expr) (int, bool)   { return 0, true }
func (scope) IsConstant(sql.Expr) bool   { return true }
func (scope) IsStandard(string) bool     { return true }
func (scope) Settings() *method.Settings { return &method.Settings{UTF8: true} }

func (s scope) Constants(method.Conversion, ...sql.Expr) method.Constants {
	return func(method.Binder) ([]value.Value, error) { return slices.Clone(s.arguments), nil }
}

// term compares the key with arguments.
type term struct {
	op        sql.Op
	negated   bool
	arguments []value.Value
}

var orders = map[sql.Op][]int{sql.Less: {-1}, sql.LessEqual: {-1, 0}, sql.Greater: {1}, sql.GreaterEqual: {0, 1}, sql.In: {0}, sql.Is: {0}}

func drawTerm(r *rand.Rand, values []value.Value) term {
	ops := []sql.Op{sql.Less, sql.LessEqual, sql.Greater, sql.GreaterEqual, sql.Is, sql.In, sql.In}
	c, count := term{op: ops[r.IntN(len(ops))], negated: r.IntN(4) == 0}, 1
	if c.op == sql.In {
		count = []int{1, 3, 100}[r.IntN(3)]
	}
	for range count {
		c.arguments = append(c.arguments, values[r.IntN(len(values))])
	}
	return c
}

func (c term) passes(v value.Value) bool {
	unknown := false
	for _, argument := range c.arguments {
		switch {
		case c.op != sql.Is && (v.Type == value.Null || argument.Type == value.Null):
			unknown = true
		case slices.Contains(orders[c.op], collation.Compare(v, argument)):
			return !c.negated
		}
	}
	return c.negated && !unknown
}

// bind returns nil if the method does not answer the term.
func (c term) bind(t testing.TB, x method.Indexer) (_ method.Predicate, exact bool) {
	t.Helper()
	filterer, _ := x.(method.Filterer)
	condition := &sql.Condition{Op: c.op, Values: slices.Repeat([]sql.Expr{sql.ParseExpr("?")}, len(c.arguments))}
	filter := filterer.Filter(condition, c.negated, scope{c.arguments})
	if filter == nil {
		return nil, false
	}
	predicates, err := filter.Bind(nil)
	if err != nil {
		t.Fatal(err)
	}
	return predicates[0], filter.Exact
}

func someRows(r *rand.Rand, rows int) *roaring.Bitmap {
	some, oneIn := roaring.New(), []int{1, 2, 60, 900}[r.IntN(4)]
	for row := range uint32(rows) {
		if r.IntN(oneIn) == 0 {
			some.Add(row)
		}
	}
	return some
}

// eachColumn gives a test each shape in each method, as it is loaded from a checkpoint.
func eachColumn(t *testing.T, test func(t *testing.T, r *rand.Rand, x method.Indexer, column method.Column, values []value.Value)) {
	for shape := range shapes {
		for _, m := range methods {
			t.Run(shape+"/"+m.Name, func(t *testing.T) {
				r, x := rand.New(rand.NewPCG(1, 2)), indexerOf(t, m)
				values := draw(r, shape, 3*method.BatchRows+77)
				column, err := x.Load(stored(t, build(t, x, values)))
				if err != nil || column.Len() != len(values) || column.Check() != "" {
					t.Fatal("the column does not load: ", err)
				}
				test(t, r, x, column, values)
			})
		}
	}
}

func TestColumnsHoldTheirEntries(t *testing.T) {
	eachColumn(t, func(t *testing.T, _ *rand.Rand, x method.Indexer, column method.Column, values []value.Value) {
		verifier, isLossy := column.(method.Verifier)
		for row := range uint32(len(values)) {
			entry := x.Entry(nil, values[row:row+1])
			if isLossy && !verifier.Holds(row, entry) || !isLossy && !bytes.Equal(column.Entry(row), entry) {
				t.Fatalf("row %d has lost %v", row, values[row])
			}
		}
	})
}

func TestSearches(t *testing.T) {
	eachColumn(t, func(t *testing.T, r *rand.Rand, x method.Indexer, column method.Column, values []value.Value) {
		for range 16 {
			terms := []term{drawTerm(r, values), drawTerm(r, values)}
			predicate, exact := terms[0].bind(t, x)
			second, _ := terms[1].bind(t, x)
			conjoiner, ok := predicate.(method.Conjoiner)
			switch {
			case !ok:
				continue
			case second != nil && r.IntN(2) == 0:
				predicate, _ = conjoiner.And(second)
			default:
				terms = terms[:1]
			}
			want := roaring.New()
			for row, v := range values {
				if !slices.ContainsFunc(terms, func(c term) bool { return !c.passes(v) }) {
					want.AddInt(row)
				}
			}
			if fault := checkSearch(t, r, predicate, column, want, exact); fault != "" {
				t.Fatalf("%s gives the wrong rows for %.300s", fault, fmt.Sprint(terms))
			}
		}
	})
}

func checkSearch(t *testing.T, r *rand.Rand, p method.Predicate, column method.Column, want *roaring.Bitmap, exact bool) (fault string) {
	rows, cut := column.Len(), r.IntN(column.Len()>>r.IntN(8))
	dead := roaring.BitmapOf(uint32(cut), 7, 4000)
	among := roaring.AndNot(someRows(r, rows), dead)
	want.AndNot(dead)
	agrees := func(got, want *roaring.Bitmap) bool {
		return !got.Intersects(dead) && (got.Equals(want) || !exact && roaring.AndNot(want, got).IsEmpty())
	}
	search := p.Over(column, dead)
	front, _ := search.Range(t.Context(), 0, cut)
	back, _ := search.Range(t.Context(), cut, rows)
	narrowed, _ := p.Over(column, dead).Narrow(t.Context(), among.Clone(), 0, rows)
	count, _ := p.Over(column, dead).Count(t.Context())
	switch {
	case !agrees(roaring.Or(front, back), want) || front.Intersects(back):
		return "Range"
	case !agrees(narrowed, roaring.And(want, among)):
		return "Narrow"
	case count != int(front.GetCardinality()+back.GetCardinality()):
		return "Count"
	}
	return ""
}

func TestFirstRows(t *testing.T) {
	eachColumn(t, func(t *testing.T, r *rand.Rand, x method.Indexer, column method.Column, values []value.Value) {
		orderer, ok := x.(method.Orderer)
		for i := 0; ok && i < 12; i++ {
			by := sql.Ordering{Descending: i%2 == 0, NullsFirst: i%4 < 2}
			ranker, _ := orderer.Order(by, scope{}).Bind(nil)
			segments := []method.Segment{{Column: column, Rows: someRows(r, len(values))}, {Column: column, Rows: someRows(r, len(values))}}
			k := []int{1, 20, 1000}[r.IntN(3)]
			got, err := ranker.Best(t.Context(), segments, k)
			if err != nil || !slices.EqualFunc(got, bestByLoop(values, segments, by, k), func(a, b *roaring.Bitmap) bool { return a.Equals(b) }) {
				t.Fatalf("the first %d rows by %+v are wrong; error %v", k, by, err)
			}
		}
	})
}

func bestByLoop(values []value.Value, segments []method.Segment, by sql.Ordering, k int) (best []*roaring.Bitmap) {
	order := func(a, b uint32) int {
		hasNull := values[a].Type == value.Null || values[b].Type == value.Null
		if hasNull && !by.NullsFirst || !hasNull && by.Descending {
			a, b = b, a
		}
		return collation.Compare(values[a], values[b])
	}
	all := append(segments[0].Rows.ToArray(), segments[1].Rows.ToArray()...)
	slices.SortFunc(all, order)
	for _, segment := range segments {
		rows := slices.DeleteFunc(segment.Rows.ToArray(), func(row uint32) bool { return len(all) > k && order(row, all[k-1]) > 0 })
		best = append(best, roaring.BitmapOf(rows...))
	}
	return best
}

// Late rows come in small commits, which are merged again and again.
func TestBrinStaysNarrow(t *testing.T) {
	const rows, commitRows, fanIn = 6 * 6 * 6 * 500, 500, 6
	r, x := rand.New(rand.NewPCG(1, 3)), indexerOf(t, brin.Method)
	values := make([]value.Value, rows)
	for row := range values {
		values[row] = value.Int(int64(row))
		if r.IntN(200) == 0 {
			values[row] = value.Int(r.Int64N(int64(row + 1)))
		}
	}
	var columns []method.Column
	for commit := range slices.Chunk(values, commitRows) {
		columns = append(columns, build(t, x, commit))
	}
	for len(columns) > 1 {
		columns = append(columns[fanIn:], merge(t, x, columns[:fanIn]))
	}
	const from, to = 30_000, 31_000
	low, _ := term{op: sql.GreaterEqual, arguments: []value.Value{value.Int(from)}}.bind(t, x)
	high, _ := term{op: sql.Less, arguments: []value.Value{value.Int(to)}}.bind(t, x)
	conjoiner, _ := low.(method.Conjoiner)
	both, _ := conjoiner.And(high)
	for name, column := range map[string]method.Column{"built": build(t, x, values), "merged": columns[0]} {
		found, _ := both.Over(column, nil).Range(t.Context(), 0, rows)
		for row, v := range values {
			if from <= v.Int && v.Int < to && !found.ContainsInt(row) {
				t.Fatalf("the %s column misses row %d", name, row)
			}
		}
		if found.GetCardinality() > rows/10 || column.Size() > rows/2 {
			t.Errorf("the %s column gives %d rows for about %d, and takes %d bytes", name, found.GetCardinality(), to-from, column.Size())
		}
	}
}

func merge(t *testing.T, x method.Indexer, sources []method.Column) method.Column {
	var rows []method.Origin
	for i, source := range sources {
		for row := range uint32(source.Len()) {
			rows = append(rows, method.Origin{Source: uint32(i), Row: row})
		}
	}
	merger, _ := x.(method.Merger)
	merged, err := merger.Merge(t.Context(), sources, rows)
	if err != nil {
		t.Fatal(err)
	}
	return merged
}

// FuzzLoad wants an error from damaged bytes, or else a column that is safe to use.
func FuzzLoad(f *testing.F) {
	r := rand.New(rand.NewPCG(1, 4))
	for i, m := range methods {
		for _, shape := range []string{"few", "runs", "mixed"} {
			f.Add(uint8(i), stored(f, build(f, indexerOf(f, m), draw(r, shape, 100))))
		}
	}
	f.Fuzz(func(t *testing.T, which uint8, data []byte) {
		x := indexerOf(t, methods[int(which)%len(methods)])
		column, err := x.Load(data)
		if err != nil || column.Len() == 0 || column.Len() > 1<<16 {
			return // The engine rejects a column that has not its segment's rows.
		}
		column.Check()
		for row := range uint32(column.Len()) {
			column.Entry(row)
		}
		for _, op := range []sql.Op{sql.In, sql.Greater} {
			if p, _ := (term{op: op, arguments: []value.Value{value.Int(3)}}).bind(t, x); p != nil {
				rows, _ := p.Over(column, nil).Range(t.Context(), 0, column.Len())
				if !rows.IsEmpty() && int(rows.Maximum()) >= column.Len() {
					t.Error("a search gives a row past the end")
				}
			}
		}
	})
}
