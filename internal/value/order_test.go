package value_test

import (
	"bytes"
	"cmp"
	"database/sql"
	"math"
	"testing"

	_ "github.com/mattn/go-sqlite3"

	"github.com/biscuitsql/biscuitsql/heap"
	"github.com/biscuitsql/biscuitsql/internal/value"
)

var awkward = []any{
	nil, int64(0), int64(1), int64(-1), int64(1<<53 - 1), int64(1 << 53), int64(1<<53 + 1), int64(-1<<53 - 1), int64(math.MaxInt64),
	int64(math.MaxInt64 - 1), int64(math.MaxInt64 - 1023), int64(math.MinInt64), int64(math.MinInt64 + 1),
	0.0, math.Copysign(0, -1), 1.0, -1.0, 0.5, -0.5, 0x1p53, 0x1p53 + 2, 0x1p63, 0x1p63 - 1024, -0x1p63, -0x1p64, 5e-324, math.Inf(1), math.Inf(-1),
	"", " ", "a", "A", "a ", "a\x01", "a  b", "_", "Z", "é", "É", "a\x00b", "A\x00c", "a\x00", "a\x00aa", "1", "\xff",
	[]byte{}, []byte("a"), []byte("A"), []byte("a "), []byte{0},
}

func TestOrderIsSQLites(t *testing.T) {
	db, err := sql.Open("sqlite3", ":memory:")
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = db.Close() }()
	for _, name := range []string{"binary", "nocase", "rtrim"} {
		collation, _ := value.CollationNamed(name)
		query := "SELECT CASE WHEN ?1 IS NULL OR ?2 IS NULL THEN (?2 IS NULL) - (?1 IS NULL) " +
			"ELSE (?1 > ?2 COLLATE " + name + ") - (?1 < ?2 COLLATE " + name + ") END"
		for _, a := range awkward {
			for _, b := range awkward {
				var want int
				if err := db.QueryRow(query, a, b).Scan(&want); err != nil {
					t.Fatal(err)
				}
				checkPair(t, collation, a, b, want)
			}
		}
	}
}

func checkPair(t *testing.T, c value.Collation, left, right any, want int) {
	t.Helper()
	a, _ := heap.Argument(left)
	b, _ := heap.Argument(right)
	byValue := cmp.Compare(c.Compare(a, b), 0)
	byKey := bytes.Compare(c.AppendKey(nil, a), c.AppendKey(nil, b))
	same := bytes.Equal(value.Append(nil, c.Canonical(nil, a)), value.Append(nil, c.Canonical(nil, b)))
	if byValue != want || byKey != want || same != (want == 0) {
		t.Errorf("collation %d, %#v and %#v: Compare %d, keys %d, one spelling %v; SQLite gives %d", c, left, right, byValue, byKey, same, want)
	}
}
