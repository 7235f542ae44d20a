package heap

// #include "bridge.h"
import "C"

import (
	"unsafe"

	"github.com/biscuitsql/biscuitsql/internal/value"
)

const (
	// A batch starts at one row, for a caller who wants only that, and grows
	// until a crossing from C is a small share of its cost.
	maxBatchCells = 1024
	batchGrowth   = 6
	minBatchText  = 256
	maxBatchText  = 64 << 10
)

// batch is the rows of one crossing from C.
type batch struct {
	cells []C.biscuit_cell
	text  []byte
	rows  int
	last  bool
	err   error // what follows the last rows
}

func (b *batch) read(i int, row []value.Value) {
	for i, cell := range b.cells[i*len(row):][:len(row)] {
		v := &row[i]
		v.Type, v.Int, v.Bytes = value.Type(cell.kind), int64(cell.number), nil
		if v.Type >= value.Text {
			v.Bytes = b.text[v.Int:][:cell.size:cell.size]
		}
	}
}

// fetch fills a batch, which may be scale times the usual size.
func (s *Stmt) fetch(b *batch, scale int) {
	s.grow(b, scale)
	outer := s.conn.running
	s.conn.running = s
	rc := C.biscuit_fetch(s.handle, s.progress, unsafe.SliceData(b.cells), chars(b.text), s.watch)
	s.conn.running = outer
	b.rows, b.last, b.err = int(s.progress.rows), rc != C.SQLITE_ROW, nil
	if b.last {
		if rc != C.SQLITE_DONE {
			b.err = s.explain(rc)
		}
		C.sqlite3_reset(s.handle)
		s.stepping = false
	}
}

func (s *Stmt) grow(b *batch, scale int) {
	p, maxText := s.progress, scale*maxBatchText
	text := max(cap(b.text), minBatchText, min(int(p.text_size), maxText))
	if p.pending != 0 {
		text = max(int(p.wanted), min(text*batchGrowth, maxText))
	}
	if p.pending == 0 || p.rows > 0 {
		p.max_rows = max(1, min(p.max_rows*batchGrowth, C.int(scale*maxBatchCells)/max(1, p.columns)))
	}
	if s.oneByOne {
		p.max_rows = 1
	}
	if text > cap(b.text) {
		b.text = make([]byte, text)
	}
	if cells := int(p.max_rows * p.columns); cells > cap(b.cells) {
		b.cells = make([]C.biscuit_cell, cells)
	}
	b.text, b.cells = b.text[:cap(b.text)], b.cells[:cap(b.cells)]
	p.text_size = C.sqlite3_int64(len(b.text))
}
