package driver_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"

	"github.com/biscuitsql/biscuitsql/internal/testkit/reference"
	"github.com/biscuitsql/biscuitsql/internal/testkit/twin"
)

// patternSource draws values and patterns from few characters, so that they often match.
type patternSource struct {
	*rand.Rand
	alphabet []string
}

var (
	hostileAlphabet = []string{"a", "a", "a", "b", "b", "A", "B", "c", "1", "2", ".", "é", "É", "中", "䭸", "😀", "%", "_", `\`, "*", "?",
		"[", "]", "^", "-", " ", "\x00", "\xff", "\x80", "\xc3", "\xe4\xb8", "\xed\xa0\x80", "\ufffd", "\uffff"}
	foldingAlphabet = []string{"a", "A", "s", "S", "ß", "ẞ", "ſ", "i", "I", "İ", "ı", "é", "É", "e", "т", "Т", "σ", "ς", "Σ",
		"ﬁ", "f", "k", "K", "ǰ", "中", "％", "%", "_", `\`}
)

func (s patternSource) char() string { return s.alphabet[s.IntN(len(s.alphabet))] }

func (s patternSource) text(most int) string {
	var text strings.Builder
	for range s.IntN(most + 1) {
		text.WriteString(s.char())
	}
	return text.String()
}

func (s patternSource) value() any {
	switch s.IntN(20) {
	case 0:
		return nil
	case 1:
		return []any{12, -1, 121, 1.2, 2e21, 1e-7, int64(math.MinInt64)}[s.IntN(7)]
	case 2:
		return []byte(s.text(6))
	case 3:
		return s.text(3) + strings.Repeat("ab", s.IntN(1<<s.IntN(12))) + s.text(3)
	}
	return s.text(7)
}

func (s patternSource) rowid() int64 {
	near := []int64{0, 0, 0, -200, 1 << 32, math.MinInt64, math.MaxInt64 - 99}
	return near[s.IntN(len(near))] + s.Int64N(100)
}

// pattern mixes characters with wildcards, of which the first is the commonest.
func (s patternSource) pattern(wildcards ...string) string {
	pattern := wildcards[0][:s.IntN(2)]
	for range s.IntN(5) {
		if s.IntN(3) == 0 {
			pattern += wildcards[s.IntN(len(wildcards))]
		} else {
			pattern += s.char()
		}
	}
	return pattern + wildcards[0][:min(1, s.IntN(3))]
}

func (s patternSource) condition() (string, []any) {
	not := []string{"", "", " NOT"}[s.IntN(3)]
	subject := []string{"s", "s", "s", "s", "lower(s)", "upper(s)"}[s.IntN(6)]
	switch s.IntN(10) {
	case 0, 1, 2:
		return subject + not + " GLOB ?", []any{s.pattern("*", "?", "[a-c]", "[^a]", "[]é]", "[中-😀]")}
	case 3, 4:
		return subject + not + " LIKE ? ESCAPE ?", []any{s.pattern("%", "_", `\`), []string{`\`, `\`, s.char()}[s.IntN(3)]}
	case 5:
		return subject + not + " LIKE ?", []any{s.value()}
	}
	return subject + not + " LIKE ?", []any{s.pattern("%", "_")}
}

func (s patternSource) write(t *testing.T, q twin.Querier) {
	switch s.IntN(4) {
	case 0:
		twin.Exec(t, q, "DELETE FROM t WHERE id = ?", s.rowid())
	case 1:
		twin.Exec(t, q, "UPDATE t SET s = ? WHERE id = ?", s.value(), s.rowid())
	case 2:
		twin.Exec(t, q, "UPDATE OR REPLACE t SET id = ? WHERE id = ?", s.rowid(), s.rowid())
	default:
		twin.Exec(t, q, "REPLACE INTO t VALUES (?, ?)", s.rowid(), s.value())
	}
}

// searchesOfIndex returns how many statements an index has answered.
func searchesOfIndex(t testing.TB, q twin.Querier, index string) int {
	t.Helper()
	answer := twin.Ask(q, "SELECT biscuit_index_stats(?) ->> 'searches'", index)
	if answer.Err != nil {
		t.Fatal(answer.Err)
	}
	n, _ := answer.Rows[0][0].(int64)
	return int(n)
}

func TestRandomPatternsMatchAsInSQLite(t *testing.T) {
	const searches = 700
	modes := []struct{ options, encoding string }{{"", "UTF-8"}, {"_cslike=1", "UTF-8"}, {"", "UTF-16le"}, {"_cslike=1", "UTF-16be"}}
	for i, mode := range modes {
		t.Run(mode.encoding+mode.options, func(t *testing.T) {
			db, source := twin.Open(t, mode.options), patternSource{rand.New(rand.NewPCG(2, uint64(i))), hostileAlphabet}
			twin.Exec(t, db.Ours, "PRAGMA encoding = '"+mode.encoding+"'; CREATE TABLE t (id INTEGER PRIMARY KEY, s)")
			for range 300 {
				twin.Exec(t, db.Ours, "REPLACE INTO t VALUES (?, ?)", source.rowid(), source.value())
			}
			twin.Exec(t, db.Ours, "CREATE INDEX i ON t USING biscuit (s)")
			for range searches {
				if source.IntN(3) == 0 {
					source.write(t, []twin.Querier{db.Ours, db.Plain}[source.IntN(2)])
				}
				condition, args := source.condition()
				form := []string{"id FROM @", "id, s FROM @", "count(*) FROM @", "id FROM @ LIMIT 3", "id FROM @ ORDER BY id DESC"}[source.IntN(5)]
				db.Same("SELECT "+strings.Replace(form, "@", "t INDEXED BY i WHERE "+condition, 1), args...)
			}
			// The rest have a bad escape, or a case that lower() or upper() rules out.
			if n := searchesOfIndex(t, db.Ours, "i"); n < searches*3/4 {
				t.Errorf("the index answered %d of %d searches", n, searches)
			}
		})
	}
}

func TestRandomILikeMatchesReference(t *testing.T) {
	const searches = 400
	for i, locale := range []string{"", "tr"} {
		t.Run("locale="+locale, func(t *testing.T) {
			db, source := twin.Open(t, "_ilike_locale="+locale), patternSource{rand.New(rand.NewPCG(3, uint64(i))), foldingAlphabet}
			twin.Exec(t, db.Ours, "CREATE TABLE t (id INTEGER PRIMARY KEY, s TEXT)")
			texts := make([]string, 150)
			store := func(id int) {
				texts[id] = source.text(5)
				twin.Exec(t, db.Ours, "REPLACE INTO t VALUES (?, ?)", id, texts[id])
			}
			for id := range texts {
				store(id)
			}
			twin.Exec(t, db.Ours, "INSERT INTO t VALUES (-1, NULL); CREATE INDEX i ON t USING biscuit (s)")
			for n := range searches {
				store(source.IntN(len(texts)))
				checkILikeSearch(t, db, texts, iLikeSearch{source.pattern("%", "_"), []rune{0, '\\', 0}[n%3], n%4 == 0, locale == "tr"})
			}
			if n := searchesOfIndex(t, db.Ours, "i"); n != searches {
				t.Errorf("the index answered %d of %d searches", n, searches)
			}
		})
	}
}

type iLikeSearch struct {
	pattern          string
	escape           rune
	negated, turkish bool
}

func checkILikeSearch(t *testing.T, db *twin.DB, texts []string, search iLikeSearch) {
	var want [][]any
	for id, text := range texts {
		if reference.ILike(text, search.pattern, search.escape, search.turkish) != search.negated {
			want = append(want, []any{int64(id)})
		}
	}
	condition := map[bool]string{true: "s NOT", false: "s"}[search.negated] + " ILIKE ?"
	if search.escape != 0 {
		condition += fmt.Sprintf(" ESCAPE '%c'", search.escape)
	}
	for _, hint := range []string{"INDEXED BY i", "NOT INDEXED"} {
		if got := twin.Ask(db.Ours, "SELECT id FROM t "+hint+" WHERE "+condition, search.pattern); got.Err != nil || !reflect.DeepEqual(got.Rows, want) {
			t.Fatalf("%s, %+v: got %v, want %v", hint, search, got, want)
		}
	}
}
