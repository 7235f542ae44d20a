package heap

// #include "bridge.h"
import "C"

import (
	"errors"
	"unsafe"

	"github.com/biscuitsql/biscuitsql/internal/value"
)

// ErrNoPart reports a part of a checkpoint that is missing or has the wrong size.
var ErrNoPart = errors.New("a part of the checkpoint is missing")

// Parts returns the numbers of the stored parts.
func (f *Feed) Parts() (map[int64]bool, error) {
	parts := map[int64]bool{}
	err := f.conn.Query("SELECT part FROM "+f.store, nil, func(row []value.Value) error {
		parts[row[0].Int] = true
		return nil
	})
	return parts, err
}

// Part returns a copy of a small part, or nil.
func (f *Feed) Part(part int64) (data []byte, err error) {
	err = f.conn.Query("SELECT data FROM "+f.store+" WHERE part = ?", []value.Value{value.Int(part)}, func(row []value.Value) error {
		data = append(data, row[0].Bytes...)
		return Stop
	})
	return data, err
}

// ReadPart fills data from a part of just that size, with no copy in between.
func (f *Feed) ReadPart(part int64, data []byte) error {
	table := cString(HelperName(f.id, StoreRole))
	rc := C.biscuit_read_blob(f.conn.db, cString(f.Table.Schema), table, C.sqlite3_int64(part), unsafe.Pointer(&data[0]), C.int(len(data)))
	if rc == C.SQLITE_DONE || rc == C.SQLITE_ERROR {
		return ErrNoPart
	}
	return f.conn.check(rc)
}

// WritePart stores a part.
func (f *Feed) WritePart(part int64, data []byte) error {
	return f.conn.Query("REPLACE INTO "+f.store+" VALUES (?, ?)", []value.Value{value.Int(part), {Type: value.Blob, Bytes: data}}, nil)
}

// DeletePart removes a part.
func (f *Feed) DeletePart(part int64) error {
	return f.conn.Query("DELETE FROM "+f.store+" WHERE part = ?", []value.Value{value.Int(part)}, nil)
}
