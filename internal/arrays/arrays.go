// Package arrays stores slices so that they can be used in place when read
// back, which is what lets an index open as fast as its bytes can be fetched.
//
// Each slice is its length in bytes as a uint64, then its memory, then zeros up
// to a multiple of eight bytes. Numbers are in the machine's byte order; a
// format starts with a known number, so that another order is noticed.
package arrays

import (
	"encoding/binary"
	"errors"
	"io"
	"unsafe"
)

// ErrMalformed reports bytes that no Writer produced.
var ErrMalformed = errors.New("malformed index data")

// Element is a type that holds no pointer and no padding.
type Element interface {
	~uint8 | ~uint16 | ~uint32 | ~uint64 | ~int64 | ~[3]uint64
}

// Writer writes slices, and keeps the first error.
type Writer struct {
	To      io.Writer
	Written int64
	Err     error
}

func (w *Writer) write(data []byte) {
	if w.Err == nil && len(data) > 0 {
		var n int
		n, w.Err = w.To.Write(data)
		w.Written += int64(n)
	}
}

// Put writes one slice.
func Put[T Element](w *Writer, a []T) {
	data := unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(a))), Size(a))
	w.write(binary.NativeEndian.AppendUint64(nil, uint64(len(data))))
	w.write(data)
	w.write(make([]byte, -len(data)&7))
}

// Size returns the bytes in a slice.
func Size[T Element](a []T) int {
	var element T
	return len(a) * int(unsafe.Sizeof(element))
}

// Reader reads slices that share memory with its data.
type Reader struct {
	data []byte
	bad  bool
}

// NewReader copies data only if it is not aligned.
func NewReader(data []byte) *Reader {
	if uintptr(unsafe.Pointer(unsafe.SliceData(data)))%8 != 0 {
		aligned := make([]uint64, len(data)/8+1)
		data = append(unsafe.Slice((*byte)(unsafe.Pointer(&aligned[0])), len(data))[:0], data...)
	}
	return &Reader{data: data}
}

// Get reads one slice. After an error it returns nil.
func Get[T Element](r *Reader) []T {
	if r.bad = r.bad || len(r.data) < 8; r.bad {
		return nil
	}
	size, rest := binary.NativeEndian.Uint64(r.data), r.data[8:]
	var element T
	unit := uint64(unsafe.Sizeof(element))
	if r.bad = size > uint64(len(rest)&^7) || size%unit != 0; r.bad {
		return nil
	}
	r.data = rest[(size+7)&^7:]
	if size == 0 {
		return nil
	}
	return unsafe.Slice((*T)(unsafe.Pointer(&rest[0])), size/unit)
}

// Rest returns the bytes that are left, for another Reader, or nil after an error.
func (r *Reader) Rest() (rest []byte) {
	if !r.bad {
		rest, r.data = r.data, nil
	}
	return rest
}

// Require marks the data as malformed unless ok holds, and reports whether all
// is well so far.
func (r *Reader) Require(ok bool) bool {
	r.bad = r.bad || !ok
	return !r.bad
}

// Close reports whether the data was well formed and has all been read.
func (r *Reader) Close() error {
	if r.bad || len(r.data) > 0 {
		return ErrMalformed
	}
	return nil
}

// Below reports whether every number is less than limit.
func Below[T uint16 | uint32](a []T, limit int) bool {
	var most T
	for _, n := range a {
		most = max(most, n)
	}
	return len(a) == 0 || int64(most) < int64(limit)
}

// Trim returns a copy of a with no spare capacity to speak of.
func Trim[T Element](a []T) []T {
	return append([]T(nil), a...)
}
