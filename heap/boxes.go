package heap

import (
	"database/sql/driver"
	"unsafe"
)

// boxes makes the driver.Values of a result from shared blocks. Converting an
// integer to an interface allocates, and a string does so twice, which came to a
// fifth of a fetch. The price is that a value which is kept keeps its block, so
// blocks are small, and long strings stay out of them.
type boxes struct {
	integers []int64
	strings  []string
	bytes    []byte
}

const (
	maxBoxes     = 64
	maxBoxedText = 128
	maxTextBlock = 1024
)

// box returns a value of like's type that is stored at p, which must never change.
func box(like driver.Value, p unsafe.Pointer) driver.Value {
	(*[2]unsafe.Pointer)(unsafe.Pointer(&like))[1] = p
	return like
}

// room returns a block with space for n more, of which the first is small, since
// many results have one row.
func room[T any](block []T, n, limit int) []T {
	if len(block)+n <= cap(block) {
		return block
	}
	if cap(block) == 0 {
		limit /= 16
	}
	return make([]T, 0, max(n, limit))
}

func (b *boxes) integer(n int64) driver.Value {
	b.integers = append(room(b.integers, 1, maxBoxes), n)
	return box(int64(0), unsafe.Pointer(&b.integers[len(b.integers)-1]))
}

func (b *boxes) text(text []byte) driver.Value {
	if len(text) == 0 || len(text) > maxBoxedText {
		return string(text)
	}
	b.bytes = append(room(b.bytes, len(text), maxTextBlock), text...)
	b.strings = append(room(b.strings, 1, maxBoxes), unsafe.String(&b.bytes[len(b.bytes)-len(text)], len(text)))
	return box("", unsafe.Pointer(&b.strings[len(b.strings)-1]))
}
