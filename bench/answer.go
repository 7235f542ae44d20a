package main

import (
	"database/sql"
	"errors"
	"fmt"
	"hash/crc32"
	"math"
	"strings"
	"unsafe"
)

var errWrongAnswer = errors.New("wrong answer")

// A statement is SQL with its arguments.
type statement struct {
	text string
	args []any
}

func bind(text string, args ...any) statement { return statement{text, args} }

func (s statement) String() string { return fmt.Sprintf("%s %#v", s.text, s.args) }

// ordered reports whether the order of the rows is part of the answer.
func (s statement) ordered() bool { return strings.Contains(s.text, "ORDER BY") }

// An answer stands for a result: how many rows, and a checksum of every value
// and its type. Its fields are exported for the child processes' JSON.
type answer struct {
	Rows int
	Sum  uint64
}

// A querier is a *sql.DB, a *sql.Tx or a heldConn.
type querier interface {
	Query(query string, args ...any) (*sql.Rows, error)
}

// ask runs s and scans every row into Go values. The checksum is taken as the
// rows go by: it costs a few nanoseconds a value, and every engine pays it.
func ask(q querier, s statement) (a answer, err error) {
	rows, err := q.Query(s.text, s.args...)
	if err != nil {
		return a, err
	}
	defer closeInto(&err, rows)
	values, targets, err := scanTargets(rows)
	if err != nil {
		return a, err
	}
	ordered := s.ordered()
	for rows.Next() {
		if err := rows.Scan(targets...); err != nil {
			return a, err
		}
		if err := a.add(values, ordered); err != nil {
			return a, err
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

// add folds in one row. Rows are summed, so their order counts only when their
// position is hashed with them.
func (a *answer) add(row []any, ordered bool) error {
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
			return fmt.Errorf("%w: a value of type %T", errWrongAnswer, value)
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

func (a answer) check(want answer) error {
	if a != want {
		return fmt.Errorf("%w: %d rows with checksum %x, want %d rows with checksum %x",
			errWrongAnswer, a.Rows, a.Sum, want.Rows, want.Sum)
	}
	return nil
}

// expect runs s, and fails unless its answer is want.
func expect(q querier, s statement, want answer) error {
	got, err := ask(q, s)
	if err == nil {
		err = got.check(want)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", s, err)
	}
	return nil
}

// An answerKey holds the right answer to each question. The baseline fills it
// in the pass that times it, and every later answer is held against it.
type answerKey[K comparable] map[K]answer

// check records the first answer to a question, and compares the later ones.
func (key answerKey[K]) check(question K, got answer) error {
	if want, ok := key[question]; ok {
		return got.check(want)
	}
	key[question] = got
	return nil
}
