package catalog

import (
	"slices"
	"strconv"

	"github.com/biscuitsql/biscuitsql/heap"
	"github.com/biscuitsql/biscuitsql/internal/value"
)

// row is a row of the catalog table.
type row struct {
	id, format int64
	json       string
	epoch      int64
	// stamp is the schema's in the stamp row. In a table's row it is a checksum of
	// the rest, except in format 1, which has no stamp row and so an unknown history.
	stamp int64
}

const rowColumns = "id INTEGER PRIMARY KEY, format INTEGER, definition TEXT, epoch INTEGER, stamp INTEGER"

// readRow reports false for a row that a later release has written.
func readRow(values []value.Value) (r row, known bool) {
	if len(values) != 5 {
		return r, false
	}
	r = row{values[0].Int, values[1].Int, values[2].String(), values[3].Int, values[4].Int}
	return r, r.format <= Format
}

func (r row) values() []value.Value {
	return []value.Value{value.Int(r.id), value.Int(r.format), value.String(r.json), value.Int(r.epoch), value.Int(r.stamp)}
}

func (r row) checksum() int64 { return hashOf(r.id, r.format, r.json, r.epoch) }

// row returns the row that records a table as it now is.
func (t *Table) row(epoch int64) row {
	r := row{id: rowID(t.ID), format: Format, json: string(t.encode()), epoch: epoch}
	r.stamp = r.checksum()
	return r
}

// record is what the file says of one table. It never changes, so catalogs share it.
type record struct {
	row
	definition
	tableID string
	// recovered says that it was read from a trigger, and so has no epoch.
	recovered bool
	// understood says that this release has all of its methods, classes and options.
	understood bool
}

// decodeRow returns nil for a damaged row.
func decodeRow(stored row) *record {
	r := &record{row: stored, tableID: strconv.FormatInt(stored.id, 16)}
	intact := stored.format == 1 || stored.stamp == stored.checksum()
	if !intact || !isID(r.tableID) || !r.decode([]byte(stored.json)) {
		return nil
	}
	return r
}

// decodeNote returns nil for a damaged note.
func decodeNote(id string, format int64, data []byte) *record {
	r := &record{row: row{format: format}, tableID: id, recovered: true}
	if !r.decode(data) {
		return nil
	}
	return r
}

func (r *record) decode(data []byte) (sound bool) {
	if !r.definition.decode(data) {
		return false
	}
	for _, index := range r.Indexes {
		if index.ID == 0 { // Format 1 has none, and every reader must arrive at the same.
			index.ID = hashOf(r.tableID, index.Name, index.Method, index.Keys, index.Where)
		}
	}
	r.understood = !slices.ContainsFunc(r.Indexes, func(index *Index) bool { return index.checkMethod() != nil })
	return r.understood || r.format == Format // Format 1 has no methods but today's.
}

// A table's id is this many hexadecimal digits.
const idSize = 12

func newTableID() string {
	const least = 1 << (4 * (idSize - 1))
	return strconv.FormatInt(least|newID()%least, 16)
}

func isID(id string) bool {
	if len(id) != idSize || id[0] == '0' {
		return false
	}
	for _, digit := range []byte(id) {
		if (digit < '0' || digit > '9') && (digit < 'a' || digit > 'f') {
			return false
		}
	}
	return true
}

// rowID returns the id of a table's row, or 0 for a text that is no number.
func rowID(id string) int64 {
	number, _ := strconv.ParseInt(id, 16, 64)
	return number
}

// helperID returns the id of the table to which a helper's name belongs.
func helperID(name string) (id string, ok bool) {
	if !heap.IsHelper(name) || len(name) <= len(heap.Prefix)+idSize {
		return "", false
	}
	id = name[len(heap.Prefix):][:idSize]
	return id, isID(id)
}

// IsOurs reports whether a name is a helper's, and does not merely start like one.
func IsOurs(name string) bool {
	_, ok := helperID(name)
	return ok || name == tableName
}
