package heap

import (
	"math"
	"path/filepath"
	"slices"
	"testing"

	"github.com/mattn/go-sqlite3"
)

type rowidList []int64

func (l *rowidList) Read(ids, _ []int64) (int, error) {
	n := copy(ids, *l)
	*l = (*l)[n:]
	return n, nil
}

// spacedTable has rowids of every size and sign, in a file large enough to rehearse in.
func spacedTable(t *testing.T, setUp string) (*Conn, *Table, []int64) {
	t.Helper()
	raw, err := (&sqlite3.SQLiteDriver{}).Open(filepath.Join(t.TempDir(), "t.db"))
	if err != nil {
		t.Fatal(err)
	}
	sqlite, _ := raw.(*sqlite3.SQLiteConn)
	c, err := Attach(sqlite)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = c.Close() })
	_, err = sqlite.Exec(setUp+`; CREATE TABLE t (id INTEGER PRIMARY KEY, s);
		WITH RECURSIVE n(i) AS (SELECT -2000 UNION ALL SELECT i + 1 FROM n WHERE i < 18000)
		INSERT INTO t SELECT i * i * i, zeroblob(abs(i) % 500) FROM n;
		INSERT INTO t VALUES (9223372036854775807, 1); CREATE TABLE last AS SELECT zeroblob(100000)`, nil)
	if err != nil {
		t.Fatal(err)
	}
	root, err := c.Int("SELECT rootpage FROM sqlite_master WHERE name = 't'")
	if err != nil {
		t.Fatal(err)
	}
	var rowids []int64
	for i := int64(-2000); i <= 18000; i += 37 {
		rowids = append(rowids, i*i*i)
	}
	return c, &Table{Schema: "main", root: uint32(root)}, append(rowids, math.MaxInt64)
}

// rehearse checks that the rowids pass through, and returns how many rows were reached.
func rehearse(t *testing.T, c *Conn, table *Table, rowids []int64) int {
	t.Helper()
	if err := c.Pin("main"); err != nil {
		t.Fatal(err)
	}
	defer c.Unpin("main")
	r, _ := c.Rehearsed(table, new(rowidList(rowids))).(*rehearsedReader)
	var got []int64
	for buffer := make([]int64, 512); ; {
		n, err := r.Read(buffer, nil)
		got = append(got, buffer[:n]...)
		if err != nil || n == 0 {
			break
		}
	}
	if !slices.Equal(got, rowids) {
		t.Fatalf("got rowids %v, want %v", got, rowids)
	}
	return r.found
}

func TestRehearsalReachesEveryRow(t *testing.T) {
	for _, pageSize := range []string{"512", "4096", "65536"} {
		c, table, rowids := spacedTable(t, "PRAGMA mmap_size = 1000000000; PRAGMA page_size = "+pageSize)
		for range 2 {
			if found := rehearse(t, c, table, rowids); found != len(rowids) {
				t.Errorf("pages of %s bytes: reached %d rows of %d", pageSize, found, len(rowids))
			}
			slices.Reverse(rowids)
		}
	}
}

func TestRehearsalNeedsAMapping(t *testing.T) {
	c, table, rowids := spacedTable(t, "PRAGMA mmap_size = 0")
	if found := rehearse(t, c, table, rowids); found != 0 {
		t.Errorf("reached %d rows", found)
	}
}

// A page that has been reused since is as good as any other.
func TestRehearsalSurvivesAnyRoot(t *testing.T) {
	c, table, rowids := spacedTable(t, "PRAGMA mmap_size = 1000000000")
	for _, table.root = range []uint32{0, 1, 3, 4, 500, 1300, math.MaxUint32} {
		if found := rehearse(t, c, table, rowids); found == len(rowids) {
			t.Errorf("page %d has every row", table.root)
		}
	}
}
