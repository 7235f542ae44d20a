//go:build (amd64 || arm64) && !purego

package prefetch

import "unsafe"

//go:noescape
func run(start unsafe.Pointer, bytes int)

//go:noescape
func each(base *byte, offsets *uint32, count int)
