package visibility

import (
	"bytes"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/biscuitsql/biscuitsql/heap"
	"github.com/biscuitsql/biscuitsql/internal/arrays"
	"github.com/biscuitsql/biscuitsql/internal/method"
)

// A checkpoint is rows (part, data) of a table's store. Part 0 is the manifest,
// a series of arrays as package arrays frames them, then their CRC-32C in four
// bytes:
//
//	int64  format, identity, rendering, seq, token, inserts, updates, deletes
//	int64  for each segment: id, size, CRC-32C
//	byte   for each segment: its dead slots in Roaring's portable format, or nothing
//
// A segment is cut into parts of partSize bytes, numbered from id<<partBits:
//
//	int64   the number of slots, and the first rowid
//	int64   the rowids, or nothing if they have no gaps
//	byte    primary keys, then uint32 their ends, then uint32 their order; or three times nothing
//	byte    for each column: what its method writes
//
// So a segment with id 5 and 1.5 MiB is the parts 5<<20 and 5<<20+1, and it is
// written once, however many checkpoints it outlasts.
const (
	checkpointFormat = 1

	manifestPart = 0
	partSize     = 1 << 20
	partBits     = 20
	maxSegmentID = 1<<(63-partBits) - 1
)

var (
	errBadCheckpoint = errors.New("no checkpoint that can be trusted")
	castagnoli       = crc32.MakeTable(crc32.Castagnoli)
)

type manifest struct {
	// version has no parts.
	version Version
	// rendering tells how the SQLite that wrote it turns numbers into text.
	rendering int64
	segments  []storedSegment
}

type storedSegment struct {
	id, size int64
	checksum uint32
	dead     *roaring.Bitmap
}

func (m *manifest) encode() ([]byte, error) {
	var out bytes.Buffer
	w := &arrays.Writer{To: &out}
	v, at := &m.version, m.version.history.last()
	arrays.Put(w, []int64{checkpointFormat, v.identity, m.rendering, at.Seq, at.Token, v.Changes.Inserts, v.Changes.Updates, v.Changes.Deletes})
	var list []int64
	for _, s := range m.segments {
		list = append(list, s.id, s.size, int64(s.checksum))
	}
	arrays.Put(w, list)
	for _, s := range m.segments {
		var dead []byte
		if s.dead != nil && w.Err == nil {
			dead, w.Err = s.dead.ToBytes()
		}
		arrays.Put(w, dead)
	}
	return binary.LittleEndian.AppendUint32(out.Bytes(), crc32.Checksum(out.Bytes(), castagnoli)), w.Err
}

func decodeManifest(data []byte) (*manifest, error) {
	end := len(data) - crc32.Size
	if end < 0 || crc32.Checksum(data[:end], castagnoli) != binary.LittleEndian.Uint32(data[end:]) {
		return nil, errBadCheckpoint
	}
	r := arrays.NewReader(data[:end])
	head, list := arrays.Get[int64](r), arrays.Get[int64](r)
	if !r.Require(len(head) == 8 && head[0] == checkpointFormat && len(list)%3 == 0) {
		return nil, errBadCheckpoint
	}
	m := &manifest{rendering: head[2], version: Version{identity: head[1], history: newHistory(heap.Position{Seq: head[3], Token: head[4]})}}
	m.version.Changes.Inserts, m.version.Changes.Updates, m.version.Changes.Deletes = head[5], head[6], head[7]
	for ; len(list) > 0; list = list[3:] {
		s := storedSegment{id: list[0], size: list[1], checksum: uint32(list[2])}
		if dead := arrays.Get[byte](r); len(dead) > 0 {
			s.dead = roaring.New()
			r.Require(s.dead.UnmarshalBinary(dead) == nil && s.dead.Validate() == nil && !s.dead.IsEmpty())
		}
		r.Require(s.id > 0 && s.id <= maxSegmentID && s.size > 0 && s.size < partSize<<partBits)
		m.segments = append(m.segments, s)
	}
	if r.Close() != nil {
		return nil, errBadCheckpoint
	}
	return m, nil
}

// pieces is a segment's stored form, as views of the memory that it is in.
type pieces [][]byte

// Write keeps data, which package arrays allows: it never changes what it has written.
func (p *pieces) Write(data []byte) (int, error) {
	*p = append(*p, data)
	return len(data), nil
}

func (p pieces) size() (size int64) {
	for _, piece := range p {
		size += int64(len(piece))
	}
	return size
}

func (p pieces) checksum() (sum uint32) {
	for _, piece := range p {
		sum = crc32.Update(sum, castagnoli, piece)
	}
	return sum
}

// cut appends to dst up to partSize bytes from an offset.
func (p pieces) cut(dst []byte, offset int64) []byte {
	for _, piece := range p {
		skip := min(offset, int64(len(piece)))
		piece, offset = piece[skip:], offset-skip
		dst = append(dst, piece[:min(len(piece), partSize-len(dst))]...)
	}
	return dst
}

func (s *Segment) encode() pieces {
	var out pieces
	s.write(&arrays.Writer{To: &out})
	for _, column := range s.Columns {
		size, _ := column.WriteTo(io.Discard) // Neither writer can fail.
		out = append(out, binary.NativeEndian.AppendUint64(nil, uint64(size)))
		_, _ = column.WriteTo(&out)
	}
	return out
}

func decodeSegment(data []byte, stored storedSegment, methods []method.Indexer, withoutRowid bool) (*Segment, error) {
	r := arrays.NewReader(data)
	var keys keys
	keys.read(r, withoutRowid)
	columns := make([]method.Column, len(methods))
	for i, m := range methods {
		column, err := m.Load(arrays.Get[byte](r))
		if err != nil || column.Len() != keys.count {
			return nil, errBadCheckpoint
		}
		columns[i] = column
	}
	if r.Close() != nil {
		return nil, errBadCheckpoint
	}
	s := newSegment(stored.id, keys, columns)
	s.checksum = func() uint32 { return stored.checksum }
	return s, nil
}
