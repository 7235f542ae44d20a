//go:build !amd64 || purego

package regex

func (f *prefilter) find(text []byte, from int) int { return f.findPortable(text, from) }
