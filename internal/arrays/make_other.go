//go:build !linux

package arrays

// Make returns a slice that is about to be filled and then kept.
func Make[T Element](n int) []T { return make([]T, n) }
