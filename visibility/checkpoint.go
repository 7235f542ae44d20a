package visibility

import (
	"context"
	"errors"
	"hash/crc32"
	"slices"

	"github.com/mattn/go-sqlite3"

	"github.com/biscuitsql/biscuitsql/heap"
	"github.com/biscuitsql/biscuitsql/internal/arrays"
	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/internal/value"
)

// rendering hashes SQLite's text for a number. It has changed between releases,
// and LIKE sees it.
func (r *Reader) rendering() (hash int64, err error) {
	err = r.conn.Query("SELECT (0.1 + 0.2) || ' ' || (1e100 / 3)", nil, func(row []value.Value) error {
		hash = int64(crc32.ChecksumIEEE(row[0].Bytes))
		return nil
	})
	return hash, err
}

// readManifest needs a pin.
func (r *Reader) readManifest() (*manifest, error) {
	data, err := r.table.Feed.Part(manifestPart)
	if err != nil {
		return nil, asBadCheckpoint(err)
	}
	m, err := decodeManifest(data)
	if err != nil {
		return nil, err
	}
	if rendering, err := r.rendering(); err != nil {
		return nil, err
	} else if m.version.identity != r.table.Identity || m.rendering != rendering {
		return nil, errBadCheckpoint
	}
	return m, nil
}

// asBadCheckpoint picks out the errors that a missing or damaged store gives.
func asBadCheckpoint(err error) error {
	if code := heap.Code(err); code == sqlite3.ErrError || code == sqlite3.ErrCorrupt || errors.Is(err, heap.ErrNoPart) {
		return errBadCheckpoint
	}
	return err
}

// readCheckpoint loads the checkpoint, but for the segments that head has.
func (r *Reader) readCheckpoint(ctx context.Context, head *Version) (*Version, error) {
	var m *manifest
	var parts map[int64]bool
	err := r.step(ctx, func() (err error) {
		if m, err = r.readManifest(); err == nil {
			parts, err = r.table.Feed.Parts()
		}
		return asBadCheckpoint(err)
	})
	if err != nil {
		return nil, err
	}
	v, room := &m.version, int64(r.room())
	for _, stored := range m.segments {
		if room -= stored.size; room < 0 {
			return nil, ErrOverLimit
		}
		if len(stored.missing(parts)) > 0 {
			return nil, errBadCheckpoint
		}
	}
	for _, stored := range m.segments {
		segment, err := r.readSegment(ctx, stored, head)
		if err != nil {
			return nil, err
		}
		if stored.dead != nil && int64(stored.dead.Maximum()) >= int64(segment.Len()) {
			return nil, errBadCheckpoint
		}
		v.Parts = append(v.Parts, Part{segment, stored.dead})
	}
	return v, nil
}

func (s storedSegment) part(offset int64) int64 { return s.id<<partBits + offset/partSize }

// missing returns the offsets of the parts that the store lacks.
func (s storedSegment) missing(parts map[int64]bool) (offsets []int64) {
	for offset := int64(0); offset < s.size; offset += partSize {
		if !parts[s.part(offset)] {
			offsets = append(offsets, offset)
		}
	}
	return offsets
}

func (r *Reader) readSegment(ctx context.Context, stored storedSegment, head *Version) (*Segment, error) {
	if head.has(r.table.Identity) {
		if i := slices.IndexFunc(head.Parts, func(p Part) bool { return p.id == stored.id }); i >= 0 {
			return head.Parts[i].Segment, nil
		}
	}
	data, checksum := arrays.Make[byte](int(stored.size)), uint32(0)
	for offset := int64(0); offset < stored.size; offset += partSize {
		part := data[offset:min(offset+partSize, stored.size)]
		if err := r.step(ctx, func() error { return r.table.Feed.ReadPart(stored.part(offset), part) }); err != nil {
			return nil, asBadCheckpoint(err)
		}
		checksum = crc32.Update(checksum, castagnoli, part)
	}
	if checksum != stored.checksum {
		return nil, errBadCheckpoint
	}
	methods := make([]method.Indexer, len(r.table.Columns))
	for i, column := range r.table.Columns {
		methods[i] = column.Indexer
	}
	return decodeSegment(data, stored, methods, r.table.Heap.WithoutRowid)
}

// DiskSize returns the bytes of the checkpoint. It needs a pin.
func (r *Reader) DiskSize() int {
	m, err := r.readManifest()
	if err != nil {
		return 0
	}
	size := 0
	for _, s := range m.segments {
		size += int(s.size)
	}
	return size
}
