package compare

import (
	"bytes"
	"hash/crc32"

	"github.com/biscuitsql/biscuitsql/internal/value"
)

// KeyCut is a Cut among sort keys.
type KeyCut struct {
	Key  []byte
	Side Side
}

// Follows reports whether the cut comes after a sort key.
func (c KeyCut) Follows(key []byte) bool { return c.Side.follows(bytes.Compare(key, c.Key)) }

// KeyRange is a Range of sort keys.
type KeyRange struct{ From, To KeyCut }

// IsPoint reports whether the range has just the key From.Key.
func (r KeyRange) IsPoint() bool { return r.To.Side == After && bytes.Equal(r.From.Key, r.To.Key) }

// KeyRanges returns the test's ranges as sort keys.
func (t Test) KeyRanges() []KeyRange {
	ranges := make([]KeyRange, len(t.Ranges))
	for i, r := range t.Ranges {
		ranges[i].From = KeyCut{t.Collation.AppendKey(nil, r.From.Value), r.From.Side}
		ranges[i].To = KeyCut{t.Collation.AppendKey(nil, r.To.Value), r.To.Side}
	}
	return ranges
}

// SortKey is method.Indexer's Entry for a method that keeps sort keys.
func (k Key) SortKey(scratch []byte, v value.Value) []byte {
	if v.Type == value.Null {
		return nil
	}
	return k.AppendKey(scratch[:0], v)
}

// Hash mixes a sort key into 64 bits. Checkpoints store the result, so it must never change.
func Hash(key []byte) uint64 {
	const odd = 0x9e3779b97f4a7c15 // 2^64 over the golden ratio
	hash := uint64(crc32.ChecksumIEEE(key)) * odd
	return (hash ^ hash>>32) * odd
}
