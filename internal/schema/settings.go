package schema

import (
	"errors"
	"slices"

	"github.com/biscuitsql/biscuitsql/heap"
	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/internal/value"
	"github.com/biscuitsql/biscuitsql/sql"
)

// Settings are the connection's, where they bear on how a statement may run.
type Settings struct {
	method.Settings
	// HasCollations says that the application has a collation, which may call its code.
	HasCollations bool
	// Unusual, if set, names what keeps every statement from being rewritten.
	Unusual string
}

// Under these, a rewritten statement could give other rows, names or counts.
var unusualPragmas = []string{"read_uncommitted", "reverse_unordered_selects", "count_changes", "full_column_names"}

// Settings reads them once for each generation.
func (c *Cache) Settings() *Settings {
	known := c.current()
	if known.settings == nil {
		known.settings = &Settings{}
		if err := known.settings.read(c.conn); err != nil {
			known.settings.Unusual = err.Error()
		}
	}
	return known.settings
}

// TermSettings returns the part of Settings that methods see.
func (c *Cache) TermSettings() *method.Settings { return &c.Settings().Settings }

func (s *Settings) read(conn *heap.Conn) error {
	if conn.HasAuthorizer() {
		s.Unusual = "the connection has an authorizer"
		return nil
	}
	for _, name := range unusualPragmas {
		v, err := conn.Pragma(name)
		if err != nil {
			return err
		}
		if v.Int != 0 {
			s.Unusual = "PRAGMA " + name + " is on"
		}
	}
	encoding, err := conn.Pragma("encoding")
	s.UTF8, s.MatchesBlobs = encoding.String() == "UTF-8", heap.LikeMatchesBlobs()
	s.Version = heap.Version()
	return errors.Join(err, s.readLike(conn), s.readCollations(conn))
}

func (s *Settings) readLike(conn *heap.Conn) error {
	if conn.Trust("like") != heap.Steady {
		return nil // It is the application's, and not ours to call.
	}
	differs, err := conn.Int("SELECT 'a' NOT LIKE 'A'")
	s.CaseSensitiveLike = differs != 0
	return err
}

// readCollations knows a replaced NOCASE by what it makes of other alphabets,
// which is why applications replace it.
func (s *Settings) readCollations(conn *heap.Conn) error {
	differs, err := conn.Int(`SELECT 1 FROM (VALUES ('a', 'A', 1), ('ab', 'ac', 0), ('a', 'a ', 0), ('é', 'É', 0), ('é', 'e', 0),
		('я', 'Я', 0), ('ß', 'ss', 0)) WHERE (column1 = column2 COLLATE NOCASE) <> column3`)
	s.OwnNocase, s.HasCollations = differs != 0, differs != 0
	return errors.Join(err, conn.QueryOnce("PRAGMA collation_list", nil, func(row []value.Value) error {
		builtIn := slices.Contains([]string{"binary", "nocase", "rtrim"}, sql.Fold(row[1].String()))
		s.HasCollations = s.HasCollations || !builtIn
		return nil
	}))
}
