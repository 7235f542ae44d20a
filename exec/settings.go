package exec

import (
	"errors"
	"slices"

	"github.com/biscuitsql/biscuitsql/catalog"
	"github.com/biscuitsql/biscuitsql/heap"
	"github.com/biscuitsql/biscuitsql/internal/value"
	"github.com/biscuitsql/biscuitsql/sql"
)

// settings are the connection's, where they bear on what a statement means.
type settings struct {
	caseSensitiveLike bool
	// matchesBlobs is false in a SQLite built with SQLITE_LIKE_DOESNT_MATCH_BLOBS.
	matchesBlobs bool
	utf8         bool
	// collates says that the application has a collation, which may call its code.
	collates bool
	// ownNocase says that it has replaced NOCASE.
	ownNocase bool
	// unusual says that no statement may be rewritten.
	unusual bool
}

func (s *Session) settings() *settings {
	known := s.current()
	if known.settings != nil {
		return known.settings
	}
	set := &settings{}
	pragma := func(name string) value.Value {
		v, err := s.conn.Pragma(name)
		set.unusual = set.unusual || err != nil
		return v
	}
	set.utf8 = pragma("encoding").String() == "UTF-8"
	for _, name := range []string{"read_uncommitted", "reverse_unordered_selects", "count_changes", "full_column_names"} {
		set.unusual = pragma(name).Int != 0 || set.unusual
	}
	if s.conn.Trust("like") == heap.Steady {
		probes, err := s.conn.Int("SELECT ('a' NOT LIKE 'A') + 2 * (CAST('a' AS BLOB) LIKE 'a')")
		set.caseSensitiveLike, set.matchesBlobs, set.unusual = probes&1 != 0, probes&2 != 0, set.unusual || err != nil
	} else {
		set.matchesBlobs = true
	}
	set.unusual = set.unusual || s.conn.HasAuthorizer() || set.readCollations(s.conn) != nil
	known.settings = set
	return set
}

// readCollations knows a replaced NOCASE by what it makes of other alphabets,
// which is why applications replace it.
func (set *settings) readCollations(conn *heap.Conn) error {
	differences, err := conn.Int(`SELECT sum((column1 = column2 COLLATE NOCASE) <> column3) FROM (VALUES ('a', 'A', 1),
		('ab', 'ac', 0), ('a', 'a ', 0), ('é', 'É', 0), ('é', 'e', 0), ('я', 'Я', 0), ('ß', 'ss', 0))`)
	set.ownNocase, set.collates = differences > 0, differences > 0
	return errors.Join(err, conn.QueryOnce("PRAGMA collation_list", nil, func(row []value.Value) error {
		set.collates = set.collates || !slices.Contains([]string{"binary", "nocase", "rtrim"}, sql.Fold(row[1].String()))
		return nil
	}))
}

// compares reports whether an index of the column knows which values are equal.
func (set *settings) compares(column *catalog.Column) bool {
	return !set.ownNocase || column.Collation != "nocase"
}
