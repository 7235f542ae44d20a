package visibility

import (
	"context"
	"errors"
	"hash/crc32"
	"slices"

	"github.com/mattn/go-sqlite3"

	"github.com/biscuitsql/biscuitsql/catalog"
	"github.com/biscuitsql/biscuitsql/heap"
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

// readManifest needs a pin. What another rendering wrote is in doubt, so it comes
// back with another identity than the table's.
func (r *Reader) readManifest() (*manifest, error) {
	data, err := r.table.Feed.Part(manifestPart)
	if err != nil {
		return nil, asBadCheckpoint(err)
	}
	m, err := decodeManifest(data)
	if err != nil {
		return nil, err
	}
	rendering, err := r.rendering()
	if m.rendering != rendering {
		m.identity = ^r.table.Identity
	}
	return m, err
}

// asBadCheckpoint picks out the errors that a missing or damaged store gives.
func asBadCheckpoint(err error) error {
	if code := heap.Code(err); code == sqlite3.ErrError || code == sqlite3.ErrCorrupt || errors.Is(err, heap.ErrNoPart) {
		return errBadCheckpoint
	}
	return err
}

// readCheckpoint returns the checkpoint's version, or nil if there is none that is
// sound and fits, and the parts in the store. It loads only the keys, and takes from
// the known versions whatever those have loaded.
func (r *Reader) readCheckpoint(ctx context.Context, known ...*Version) (v *Version, parts partSet, err error) {
	var m *manifest
	err = r.step(ctx, func() (err error) {
		parts, err = r.table.Feed.Parts()
		if err == nil {
			m, err = r.readManifest()
		}
		return asBadCheckpoint(err)
	})
	if err == nil {
		v, err = r.readSegments(ctx, m, parts, known)
	}
	if errors.Is(err, errBadCheckpoint) || errors.Is(err, ErrOverLimit) {
		return nil, parts, nil
	}
	return v, parts, err
}

func (r *Reader) readSegments(ctx context.Context, m *manifest, parts partSet, known []*Version) (*Version, error) {
	v := &Version{Changes: m.changes, identity: m.identity, history: newHistory(m.position)}
	room := int64(r.room())
	for _, stored := range m.segments {
		room -= stored.keys.size
		if room < 0 {
			return nil, ErrOverLimit
		}
		if !parts.has(stored.keys) {
			return nil, errBadCheckpoint
		}
		keys, err := r.readKeys(ctx, stored.keys, known)
		if err != nil {
			return nil, err
		}
		part, err := stored.open(keys)
		if err != nil {
			return nil, err
		}
		v.Parts = append(v.Parts, part)
	}
	for _, other := range known {
		v = v.adopting(other)
	}
	return v, nil
}

// open returns a part with none of its columns loaded.
func (s storedSegment) open(keys *keys) (Part, error) {
	columns := make([]*column, len(s.columns))
	for i, c := range s.columns {
		columns[i] = &column{id: c.column, blob: storedBlob(c.extent)}
	}
	part := Part{newSegment(keys, loadedBlob(s.keys, keys), columns), s.dead}
	if s.dead != nil && (int64(s.dead.Maximum()) >= int64(keys.count) || part.Live() == 0) {
		return Part{}, errBadCheckpoint
	}
	return part, nil
}

func (r *Reader) readKeys(ctx context.Context, e extent, known []*Version) (*keys, error) {
	for _, v := range known {
		if !v.has(r.table.Identity) {
			continue
		}
		if i := slices.IndexFunc(v.Parts, func(p Part) bool { return p.keysBlob.id == e.id }); i >= 0 {
			return v.Parts[i].keys, nil
		}
	}
	data, err := r.readBlob(ctx, e)
	if err != nil {
		return nil, err
	}
	return decodeKeys(data, r.table.Heap.WithoutRowid)
}

// readColumns loads what the checkpoint has of the columns, in their order. It passes
// over a column that does not fit, and forgets a blob that is damaged.
func (r *Reader) readColumns(ctx context.Context, v *Version, columns columnList) (*Version, error) {
	for _, c := range columns {
		if v.storedSize(c) > int64(r.room()-v.Memory()) {
			continue
		}
		loaded, err := r.readColumn(ctx, v, c)
		if err != nil {
			return nil, err
		}
		if loaded.Memory() <= r.room() {
			v = loaded
		}
	}
	return v, nil
}

// storedSize returns the bytes of a column's blobs that are not loaded.
func (v *Version) storedSize(of *catalog.Column) (size int64) {
	for _, c := range v.columns {
		if c.id == of.ID && !c.isLoaded() {
			size += c.blob.extent().size
		}
	}
	return size
}

func (r *Reader) readColumn(ctx context.Context, v *Version, of *catalog.Column) (*Version, error) {
	loaded := map[*column]*column{}
	for part, c := range v.columns {
		if c.id != of.ID || c.isLoaded() {
			loaded[c] = c
			continue
		}
		data, err := r.readBlob(ctx, c.blob.extent())
		if err == nil {
			loaded[c], err = decodeColumn(data, c.blob.extent(), of, part.Len())
		}
		if err != nil && !errors.Is(err, errBadCheckpoint) {
			return nil, err
		}
	}
	return v.mapColumns(func(c *column) *column { return loaded[c] }), nil
}

func decodeColumn(data []byte, e extent, of *catalog.Column, rows int) (*column, error) {
	loaded, err := of.Indexer.Load(data)
	if err != nil || loaded.Len() != rows {
		return nil, errBadCheckpoint
	}
	return loadedColumn(of.ID, of.Indexer, loaded, loadedBlob(e, loaded)), nil
}

// DiskSize returns the bytes of an index in the checkpoint, with its share of the
// keys. It needs a pin.
func (r *Reader) DiskSize(index *catalog.Index) int64 {
	m, err := r.readManifest()
	if err != nil {
		return 0
	}
	var own, keys int64
	columns := r.columnsOf(index)
	for _, s := range m.segments {
		keys += s.keys.size
		for _, c := range s.columns {
			if columns.has(c.column) {
				own += c.size
			}
		}
	}
	if own == 0 {
		return 0
	}
	return own + keys/int64(len(r.allColumns().indexes()))
}
