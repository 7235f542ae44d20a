package rowlist

import (
	"encoding/binary"
	"slices"

	"github.com/RoaringBitmap/roaring/v2"
)

// Ascending gathers rows that come in order. It writes them as Roaring's portable format
// has them, which takes a fraction of the time that adding each to a bitmap does.
type Ascending struct {
	lows       []byte // the low half of each row
	containers []container
	next       uint64 // the first row that the last container cannot have
}

// container is the rows that share a high half.
type container struct {
	high  uint16
	start int // in lows
}

// Grow makes room for so many more rows.
func (a *Ascending) Grow(rows int) { a.lows = slices.Grow(a.lows, 2*rows) }

// Add takes a row that is above all before it.
func (a *Ascending) Add(row uint32) {
	if uint64(row) >= a.next {
		a.containers, a.next = append(a.containers, container{uint16(row >> 16), len(a.lows)}), uint64(row|0xffff)+1
	}
	a.lows = append(a.lows, byte(row), byte(row>>8))
}

// The format is a cookie and the number of containers; each one's high half, and its
// number of rows less one; their offsets, which Roaring skips; and then each container.
const (
	cookie = 12346
	// bitmapBytes is the size of a container of bits. One of low halves may be no larger.
	bitmapBytes = 8192
)

// Bitmap returns the rows so far.
func (a *Ascending) Bitmap() *roaring.Bitmap {
	n, order := len(a.containers), binary.LittleEndian
	data := make([]byte, 0, 8+8*n+min(len(a.lows), n*bitmapBytes))
	data = order.AppendUint32(order.AppendUint32(data, cookie), uint32(n))
	for i, c := range a.containers {
		data = order.AppendUint16(order.AppendUint16(data, c.high), uint16(len(a.lowsOf(i))/2-1))
	}
	data = append(data, make([]byte, 4*n)...)
	for i := range a.containers {
		data = appendContainer(data, a.lowsOf(i))
	}
	rows := roaring.New()
	_ = rows.UnmarshalBinary(data) // It is well formed.
	return rows
}

func (a *Ascending) lowsOf(container int) []byte {
	if container+1 == len(a.containers) {
		return a.lows[a.containers[container].start:]
	}
	return a.lows[a.containers[container].start:a.containers[container+1].start]
}

func appendContainer(data, lows []byte) []byte {
	if len(lows) <= bitmapBytes {
		return append(data, lows...)
	}
	data = append(data, make([]byte, bitmapBytes)...)
	bits := data[len(data)-bitmapBytes:]
	for i := 0; i < len(lows); i += 2 {
		low := binary.LittleEndian.Uint16(lows[i:])
		bits[low/8] |= 1 << (low % 8)
	}
	return data
}
