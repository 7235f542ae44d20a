// Package prefetch asks the processor for memory that will soon be read. One
// read that misses the caches takes as long as fifteen that overlap.
//
// These are hints. They read nothing and cannot fault, whatever the address, and
// where there is no assembly they do nothing.
package prefetch

import "unsafe"

// Line is the size of a cache line, in bytes.
const Line = 64

// One asks for the line at p.
func One[T any](p *T) { run(unsafe.Pointer(p), 1) }

// All asks for every line of a slice.
func All[T any](a []T) {
	if len(a) > 0 {
		run(unsafe.Pointer(&a[0]), len(a)*int(unsafe.Sizeof(a[0])))
	}
}

// Each asks for the line at each offset of data.
func Each(data []byte, offsets []uint32) {
	if len(offsets) > 0 {
		each(unsafe.SliceData(data), &offsets[0], len(offsets))
	}
}
