// Package answer runs a statement, reduces its rows to a checksum, and holds
// that against go-sqlite3's.
package answer

import (
	"database/sql"
	"errors"
	"fmt"
	"hash/crc32"
	"math"
	"unsafe"

	"github.com/biscuitsql/biscuitsql/bench/internal/closing"
)

// ErrWrong marks an answer that differs from go-sqlite3's.
var ErrWrong = errors.New("wrong answer")

// An Answer stands for a result: how many rows, and a checksum of every value
// and its type. Its fields are exported for the child processes' JSON.
type Answer struct {
	Rows int
	Sum  uint64
}

// A Querier is a *sql.DB, a *sql.Tx or one held connection.
type Querier interface {
	Query(query string, args ...any) (*sql.Rows, error)
}

// Ask runs s and scans every row into Go values. The checksum is taken as the
// rows go by: it costs a few nanoseconds a value, and every engine pays it.
func Ask(q Querier, s Statement) (a Answer, err error) {
	rows, err := q.Query(s.Text, s.Args...)
	if err != nil {
		return a, err
	}
	defer closing.Into(&err, rows)
	values, targets, err := scanTargets(rows)
	if err != nil {
		return a, err
	}
	ordered := s.ordered()
	for rows.Next() {
		if err := rows.Scan(targets...); err != nil {
			return a, err
		}
		if err := a.Add(values, ordered); err != nil {
			return a, err
		}
		if s.FirstRowOnly {
			break
		}
	}
	return a, rows.Err()
}

func scanTargets(rows *sql.Rows) (values, targets []any, err error) {
	columns, err := rows.Columns()
	values, targets = make([]any, len(columns)), make([]any, len(columns))
	for i := range values {
		targets[i] = &values[i]
	}
	return values, targets, err
}

// Add folds in one row. Rows are summed, so their order counts only when their
// position is hashed with them.
func (a *Answer) Add(row []any, ordered bool) error {
	a.Rows++
	var h uint64
	if ordered {
		h = uint64(a.Rows)
	}
	for _, value := range row {
		switch v := value.(type) {
		case nil:
			h = mix(h + 1)
		case int64:
			h = mix(mix(h+2) + uint64(v))
		case float64:
			h = mix(mix(h+3) + math.Float64bits(v))
		case string:
			h = mix(mix(h+4) + hashText(v))
		default:
			return fmt.Errorf("%w: a value of type %T", ErrWrong, value)
		}
	}
	a.Sum += h
	return nil
}

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// hashText is the same in every process, unlike hash/maphash. It reads the
// string in place, since a copy would add an allocation to every timed row.
func hashText(s string) uint64 {
	sum := crc32.Checksum(unsafe.Slice(unsafe.StringData(s), len(s)), castagnoli)
	return uint64(len(s))<<32 | uint64(sum)
}

// mix spreads the bits of h. The factor is 2^64 over the golden ratio.
func mix(h uint64) uint64 {
	h *= 0x9e3779b97f4a7c15
	return h ^ h>>32
}

// Check fails unless a is want.
func (a Answer) Check(want Answer) error {
	if a != want {
		return fmt.Errorf("%w: %d rows with checksum %x, want %d rows with checksum %x",
			ErrWrong, a.Rows, a.Sum, want.Rows, want.Sum)
	}
	return nil
}
