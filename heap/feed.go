package heap

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/biscuitsql/biscuitsql/internal/value"
)

// Key identifies a row: by its rowid, or by its encoded primary key in a table
// without rowids.
type Key struct {
	Rowid   int64
	Encoded string
}

// String describes the key.
func (k Key) String() string {
	if k.Encoded == "" {
		return strconv.FormatInt(k.Rowid, 10)
	}
	var columns []string
	for rest := []byte(k.Encoded); len(rest) > 0; {
		var v value.Value
		v, rest = value.Decode(rest)
		columns = append(columns, fmt.Sprintf("%v", asStored.apply(&v, nil)))
	}
	return "(" + strings.Join(columns, ", ") + ")"
}

// Compare orders keys. Encoded keys are not in SQLite's order.
func (k Key) Compare(other Key) int {
	if k.Rowid != other.Rowid {
		return cmp.Compare(k.Rowid, other.Rowid)
	}
	return strings.Compare(k.Encoded, other.Encoded)
}

// Feed reads the indexed values of one table, its log and its checkpoint, on
// one connection. Its own SQL calls no function, since the application may have
// replaced any of them.
type Feed struct {
	Table *Table

	conn           *Conn
	id             string
	log, store     string
	selection      string
	position, tail string
	// fetchMany and fetchOne are made when first needed.
	fetchMany, fetchOne string
}

// Feed returns the feed of the given expressions of a tracked table.
func (c *Conn) Feed(t *Table, id string, exprs []string) *Feed {
	f := &Feed{Table: t, conn: c, id: id}
	f.log, f.store = Qualified(t.Schema, HelperName(id, LogRole)), Qualified(t.Schema, HelperName(id, StoreRole))
	f.selection = "SELECT " + strings.Join(append([]string{t.keyList("stored.")}, exprs...), ", ") + " FROM "
	f.position = "SELECT seq, token FROM " + f.log + " ORDER BY seq DESC LIMIT 1"
	f.tail = "SELECT seq, token, " + t.logColumns("") + " FROM " + f.log + " WHERE seq >= ? ORDER BY seq DESC LIMIT " + strconv.Itoa(maxTail)
	return f
}

func (f *Feed) source() string { return Qualified(f.Table.Schema, f.Table.Name) + " AS stored" }

// RowFunc receives a row's key and values. The values are valid during the call.
type RowFunc func(key Key, values []value.Value) error

func (f *Feed) split(each RowFunc) func([]value.Value) error {
	n := len(f.Table.key)
	return func(row []value.Value) error { return each(f.keyOf(row[:n]), row[n:]) }
}

func (f *Feed) keyOf(columns []value.Value) Key {
	if !f.Table.WithoutRowid {
		return Key{Rowid: columns[0].Int}
	}
	var encoded []byte
	for _, v := range columns {
		encoded = value.Append(encoded, v)
	}
	return Key{Encoded: string(encoded)}
}

func (f *Feed) columnsOf(key Key) []value.Value {
	if !f.Table.WithoutRowid {
		return []value.Value{value.Int(key.Rowid)}
	}
	columns, rest := make([]value.Value, len(f.Table.key)), []byte(key.Encoded)
	for i := range columns {
		columns[i], rest = value.Decode(rest)
	}
	return columns
}

// Scan reads rows in the order of their keys, from the start if after is nil,
// until it has read limit or each asks for a pause. It returns the key to go on
// after, or nil at the end.
func (f *Feed) Scan(ctx context.Context, after *Key, limit int, each func(Key, []value.Value) (pause bool)) (*Key, error) {
	var last Key
	paused := false
	queries, args := f.scanQueries(after)
	for _, query := range queries {
		err := f.conn.query(ctx, query, args, nil, f.split(func(key Key, values []value.Value) error {
			limit--
			if last, paused = key, each(key, values) || limit == 0; paused {
				return Stop
			}
			return nil
		}))
		if err != nil || paused {
			return &last, err
		}
	}
	return nil, nil
}

// scanQueries returns the queries that in turn read what follows a key: the rows
// that differ from it first in the last column, and so on back to the first. One
// comparison of rows would not do, since some columns may descend.
func (f *Feed) scanQueries(after *Key) (queries []string, args []value.Value) {
	key, from := f.Table.key, f.selection+f.source()
	order := make([]string, len(key))
	for i, k := range key {
		order[i] = "stored." + k.expr + k.collate() + map[bool]string{true: " DESC"}[k.descending]
	}
	if after == nil {
		return []string{from + " ORDER BY " + strings.Join(order, ", ")}, nil
	}
	same := " WHERE "
	for i, k := range key {
		column, param := "stored."+k.expr, " ?"+strconv.Itoa(i+1)+k.collate()
		beyond := map[bool]string{false: " >", true: " <"}[k.descending]
		queries = append(queries, from+same+column+beyond+param+" ORDER BY "+strings.Join(order[i:], ", "))
		same += column + " =" + param + " AND "
	}
	slices.Reverse(queries)
	return queries, f.columnsOf(*after)
}

// Fetch reads the rows that have the given keys, which are sorted and distinct.
func (f *Feed) Fetch(ctx context.Context, keys []Key, each RowFunc) error {
	if f.fetchMany == "" {
		f.prepareFetches()
	}
	if len(keys) == 1 && !f.Table.WithoutRowid { // That spares the calls back from a row set.
		return f.conn.query(ctx, f.fetchOne, f.columnsOf(keys[0]), nil, f.split(each))
	}
	return f.conn.query(ctx, f.fetchMany, nil, &keySet{keys: keys}, f.split(each))
}

func (f *Feed) prepareFetches() {
	if f.Table.WithoutRowid {
		f.fetchMany = f.selection + f.source() + " WHERE " + f.Table.InSet("stored", 0)
		return
	}
	byRowid := f.source() + " WHERE " + f.Table.keyList("stored.") + " = "
	f.fetchOne = f.selection + byRowid + "?"
	f.fetchMany = f.selection + RowSet(0) + " CROSS JOIN " + byRowid + RowSetLabel(0) + "._biscuit_id"
}

// HasMoreRows reports whether the table has more than n rows.
func (f *Feed) HasMoreRows(n int) (bool, error) {
	found, err := f.conn.Int("SELECT 1 FROM "+f.source()+" LIMIT 1 OFFSET ?", value.Int(int64(n)))
	return found != 0, err
}

// CountRows returns the number of rows. It serves only to show progress, so it may
// call a function.
func (f *Feed) CountRows() (int, error) {
	rows, err := f.conn.Int("SELECT count(*) FROM " + f.source())
	return int(rows), err
}

type keySet struct {
	keys []Key
	next int
}

func (s *keySet) Open(int, bool) RowReader   { return &keySet{keys: s.keys} }
func (s *keySet) Key(_ int, id int64) []byte { return []byte(s.keys[id].Encoded) }

func (s *keySet) Has(int, int64) (bool, error) { return false, errors.ErrUnsupported }

func (s *keySet) Read(ids, _ []int64) (int, error) {
	n := min(len(ids), len(s.keys)-s.next)
	for i := range n {
		if ids[i] = s.keys[s.next].Rowid; s.keys[s.next].Encoded != "" {
			ids[i] = int64(s.next)
		}
		s.next++
	}
	return n, nil
}
