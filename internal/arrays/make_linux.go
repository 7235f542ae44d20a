package arrays

import (
	"syscall"
	"unsafe"
)

// Make returns a slice that is about to be filled and then kept. A large one
// asks for huge pages: faulting in small ones is most of the time that loading
// an index takes, and searches miss the TLB less.
func Make[T Element](n int) []T {
	const hugePage = 2 << 20
	a := make([]T, n)
	if data := unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(a))), Size(a)); len(data) >= 4*hugePage {
		data = data[-uintptr(unsafe.Pointer(&data[0]))%hugePage:]
		_ = syscall.Madvise(data[:len(data)&^(hugePage-1)], syscall.MADV_HUGEPAGE) // It is only advice.
	}
	return a
}
