package arrays

import (
	"bytes"
	"os"
	"sync"
	"unsafe"

	"golang.org/x/sys/unix"
)

// Make returns a slice that is about to be filled and then kept. A large one
// asks for huge pages: faulting in small ones is most of the time that loading
// an index takes, and a search of them waits up to three times as long for memory.
func Make[T Element](n int) []T {
	a := make([]T, n)
	data := unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(a))), Size(a))
	if len(data) < 2*HugePage || !allowsHugePages() {
		return a
	}
	data = data[-uintptr(unsafe.Pointer(&data[0]))%HugePage:]
	data = data[:len(data)&^(HugePage-1)]
	// Both are only advice. The first is for new memory, and the second for what
	// Go has used before, which has small pages already.
	_ = unix.Madvise(data, unix.MADV_HUGEPAGE)
	_ = unix.Madvise(data, unix.MADV_COLLAPSE)
	return a
}

// allowsHugePages reads the system's setting, which MADV_COLLAPSE would overrule.
var allowsHugePages = sync.OnceValue(func() bool {
	setting, err := os.ReadFile("/sys/kernel/mm/transparent_hugepage/enabled")
	return err == nil && !bytes.Contains(setting, []byte("[never]"))
})
