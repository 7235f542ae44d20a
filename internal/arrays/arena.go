package arrays

import "unsafe"

// HugePage is the size of a huge page of memory, where there are any.
const HugePage = 2 << 20

// Arena is one allocation for many slices, which can have huge pages where each
// slice alone would be too small.
type Arena struct{ free []uint64 }

// NewArena has room for that many slices, of that many bytes in all.
func NewArena(slices, bytes int) *Arena { return &Arena{Make[uint64](slices + bytes/8)} }

// Move replaces a slice by a copy in the arena, which must have room.
func Move[T Element](to *Arena, a *[]T) {
	if len(*a) == 0 {
		return
	}
	words := (Size(*a) + 7) / 8
	moved := unsafe.Slice((*T)(unsafe.Pointer(&to.free[:words][0])), len(*a))
	copy(moved, *a)
	*a, to.free = moved, to.free[words:]
}
