package visibility

import (
	"bytes"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"slices"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/biscuitsql/biscuitsql/heap"
	"github.com/biscuitsql/biscuitsql/internal/arrays"
)

// A checkpoint is rows (part, data) of a table's store. Part 0 is the manifest: a
// series of arrays as package arrays frames them, then their CRC-32C in four bytes.
//
//	int64  format, identity, rendering, seq, token, inserts, updates, deletes, segments
//
// and for each segment:
//
//	int64  for its keys and then for each column: column id, blob id, size, CRC-32C
//	byte   its dead slots in Roaring's portable format, or nothing
//
// The keys have the column id 0, and keys.go has their layout. A column's blob is what
// its method writes. A segment may lack any column, which is then read from the table.
//
// So a table with one segment and one index, whose column has the blob id 5 and
// 1.5 MiB, has four parts: 0, one for the keys, 5<<20 and 5<<20+1.
const (
	checkpointFormat = 2
	manifestPart     = 0

	headFields = 9
	blobFields = 4
)

var errBadCheckpoint = errors.New("no checkpoint that can be trusted")

type manifest struct {
	identity int64
	// rendering tells how the SQLite that wrote it turns numbers into text.
	rendering int64
	position  heap.Position
	changes   Changes
	segments  []storedSegment
}

type storedSegment struct {
	keys    extent
	columns []storedColumn
	dead    *roaring.Bitmap
}

type storedColumn struct {
	column int64
	extent
}

// blobs returns the ids of the blobs that the manifest names.
func (m *manifest) blobs() map[int64]bool {
	ids := map[int64]bool{}
	for _, s := range m.segments {
		ids[s.keys.id] = true
		for _, c := range s.columns {
			ids[c.id] = true
		}
	}
	return ids
}

func (m *manifest) encode() ([]byte, error) {
	var out bytes.Buffer
	w := &arrays.Writer{To: &out}
	arrays.Put(w, []int64{
		checkpointFormat, m.identity, m.rendering, m.position.Seq, m.position.Token,
		m.changes.Inserts, m.changes.Updates, m.changes.Deletes, int64(len(m.segments)),
	})
	for _, s := range m.segments {
		s.encode(w)
	}
	return binary.LittleEndian.AppendUint32(out.Bytes(), crc32.Checksum(out.Bytes(), castagnoli)), w.Err
}

func (s storedSegment) encode(w *arrays.Writer) {
	var fields []int64
	for _, c := range append([]storedColumn{{extent: s.keys}}, s.columns...) {
		fields = append(fields, c.column, c.id, c.size, int64(c.checksum))
	}
	arrays.Put(w, fields)
	var dead []byte
	if s.dead != nil && w.Err == nil {
		dead, w.Err = s.dead.ToBytes()
	}
	arrays.Put(w, dead)
}

func decodeManifest(data []byte) (*manifest, error) {
	end := len(data) - crc32.Size
	if end < 0 || crc32.Checksum(data[:end], castagnoli) != binary.LittleEndian.Uint32(data[end:]) {
		return nil, errBadCheckpoint
	}
	r := arrays.NewReader(data[:end])
	head := arrays.Get[int64](r)
	if len(head) != headFields || head[0] != checkpointFormat {
		return nil, errBadCheckpoint
	}
	m := &manifest{
		identity: head[1], rendering: head[2],
		position: heap.Position{Seq: head[3], Token: head[4]},
		changes:  Changes{Inserts: head[5], Updates: head[6], Deletes: head[7]},
	}
	for range head[8] {
		s, ok := decodeSegment(r)
		if !ok {
			return nil, errBadCheckpoint
		}
		m.segments = append(m.segments, s)
	}
	if r.Close() != nil {
		return nil, errBadCheckpoint
	}
	return m, nil
}

func decodeSegment(r *arrays.Reader) (s storedSegment, ok bool) {
	fields, dead := arrays.Get[int64](r), arrays.Get[byte](r)
	if !r.Require(len(fields) > 0 && len(fields)%blobFields == 0) {
		return s, false
	}
	seen := map[int64]bool{}
	for f := range slices.Chunk(fields, blobFields) {
		c := storedColumn{f[0], extent{id: f[1], size: f[2], checksum: uint32(f[3])}}
		r.Require(!seen[c.column] && c.isSound())
		seen[c.column], s.columns = true, append(s.columns, c)
	}
	if len(dead) > 0 {
		s.dead = roaring.New()
		r.Require(s.dead.UnmarshalBinary(dead) == nil && s.dead.Validate() == nil && !s.dead.IsEmpty())
	}
	keys := s.columns[0]
	s.keys, s.columns = keys.extent, s.columns[1:]
	return s, r.Require(keys.column == 0)
}

func (e extent) isSound() bool {
	return e.id > 0 && e.id <= maxBlobID && e.size >= 0 && e.size < partSize<<partBits
}
