package heap

import (
	"context"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/biscuitsql/biscuitsql/internal/value"
)

// Position is a row of the change log. Sequence numbers repeat after a rollback
// or a restore, and random tokens do not, so a position names one history.
type Position struct{ Seq, Token int64 }

// Change says that the row with Key may differ from what it was before.
type Change struct {
	Token int64
	Key   Key
}

// Position returns the log's last row. Its Seq is 0 if the log has been emptied.
func (f *Feed) Position() (p Position, err error) {
	err = f.conn.Query(f.position, nil, func(row []value.Value) error {
		p = Position{row[0].Int, row[1].Int}
		return Stop
	})
	return p, err
}

// maxTail is how many rows of the log Tail reads, the one that it starts from included.
const maxTail = 8

// Tail is Position for one who knows an earlier position. If the log goes on from
// there by only a few rows, it returns those too, in the same query.
func (f *Feed) Tail(known Position) (last Position, changes []Change, err error) {
	goesOn, next := false, int64(0)
	err = f.conn.Query(f.tail, []value.Value{value.Int(known.Seq)}, func(row []value.Value) error {
		p := Position{row[0].Int, row[1].Int}
		if last.Seq == 0 {
			last, next = p, p.Seq
		}
		if p.Seq != next || p.Seq == known.Seq {
			goesOn = p.Seq == next && p == known
			return Stop
		}
		changes, next = append(changes, Change{p.Token, f.keyOf(row[2:])}), next-1
		return nil
	})
	if err == nil && last.Seq == 0 {
		last, err = f.Position()
	}
	if !goesOn {
		return last, nil, err
	}
	slices.Reverse(changes)
	return last, changes, err
}

// LogSpan returns the first and last sequence numbers in the log.
func (f *Feed) LogSpan() (first, last int64, err error) { return f.conn.LogSpan(f.Table.Schema, f.id) }

// LogSpan is Feed.LogSpan for a table of which only the id is known.
func (c *Conn) LogSpan(schema, id string) (first, last int64, err error) {
	end := "(SELECT seq FROM " + Qualified(schema, HelperName(id, LogRole)) + " ORDER BY seq"
	query := "SELECT " + end + " LIMIT 1), " + end + " DESC LIMIT 1)"
	err = c.Query(query, nil, func(row []value.Value) error {
		first, last = row[0].Int, row[1].Int
		return Stop
	})
	return first, last, err
}

// FindBack returns the last position from first to last that passes test, or
// one whose Seq is 0.
func (f *Feed) FindBack(first, last int64, test func(Position) bool) (found Position, err error) {
	query := "SELECT seq, token FROM " + f.log + " WHERE seq BETWEEN ? AND ? ORDER BY seq DESC"
	err = f.conn.Query(query, []value.Value{value.Int(first), value.Int(last)}, func(row []value.Value) error {
		if p := (Position{row[0].Int, row[1].Int}); test(p) {
			found = p
			return Stop
		}
		return nil
	})
	return found, err
}

// ChangesAfter returns the log's rows after seq.
func (f *Feed) ChangesAfter(ctx context.Context, seq int64) (changes []Change, err error) {
	query := "SELECT token, " + f.Table.logColumns("") + " FROM " + f.log + " WHERE seq > ? ORDER BY seq"
	err = f.conn.query(ctx, query, []value.Value{value.Int(seq)}, nil, func(row []value.Value) error {
		changes = append(changes, Change{row[0].Int, f.keyOf(row[1:])})
		return nil
	})
	return changes, err
}

// Mark adds a row that changes nothing, so that the log has a position.
func (f *Feed) Mark() error {
	return f.conn.Exec("INSERT INTO "+f.log+"(token) VALUES (?)", value.Int(rand.Int64()))
}

// Restart empties a log that may have missed a change. The checkpoint stays: a
// comparison with the table will tell how much of it still holds.
func (f *Feed) Restart() error {
	if err := f.conn.Exec("DELETE FROM " + f.log); err != nil {
		return err
	}
	return f.Mark()
}

// Trim removes the log's rows before seq.
func (f *Feed) Trim(seq int64) error {
	return f.conn.Query("DELETE FROM "+f.log+" WHERE seq < ?", []value.Value{value.Int(seq)}, nil)
}

// Truncate is Trim for a long log of which little is to stay. It empties the
// table, which SQLite does a page at a time, and puts the rows from seq on back.
func (f *Feed) Truncate(seq int64) error {
	var kept []byte
	err := f.conn.Query("SELECT * FROM "+f.log+" WHERE seq >= ?", []value.Value{value.Int(seq)}, func(row []value.Value) error {
		for _, v := range row {
			kept = value.Append(kept, v)
		}
		return nil
	})
	if err == nil {
		err = f.conn.Exec("DELETE FROM " + f.log)
	}
	row := make([]value.Value, 2+len(f.Table.key))
	insert := "INSERT INTO " + f.log + " VALUES (?" + strings.Repeat(", ?", len(row)-1) + ")"
	for err == nil && len(kept) > 0 {
		for i := range row {
			row[i], kept = value.Decode(kept)
		}
		err = f.conn.Query(insert, row, nil)
	}
	return err
}
