package records

import (
	"encoding/binary"
	"unicode/utf16"
	"unicode/utf8"

	"golang.org/x/text/transform"
)

// strictUTF16 converts UTF-16 to UTF-8. The decoder of x/text turns damage into
// U+FFFD, which a file may also hold on purpose. This one writes a byte that is
// never valid UTF-8, so that the damaged line is reported.
type strictUTF16 struct {
	transform.NopResetter
	order binary.ByteOrder
}

func (t strictUTF16) Transform(dst, src []byte, atEOF bool) (written, read int, err error) {
	for read < len(src) {
		if len(dst)-written < utf8.UTFMax {
			return written, read, transform.ErrShortDst
		}
		if len(src)-read < 4 && !atEOF {
			return written, read, transform.ErrShortSrc
		}
		r, size, ok := t.decodeRune(src[read:])
		read += size
		if ok {
			written += utf8.EncodeRune(dst[written:], r)
		} else {
			dst[written] = 0xff
			written++
		}
	}
	return written, read, nil
}

func (t strictUTF16) decodeRune(src []byte) (r rune, size int, ok bool) {
	if len(src) < 2 {
		return 0, len(src), false
	}
	r = rune(t.order.Uint16(src))
	if !utf16.IsSurrogate(r) {
		return r, 2, true
	}
	if len(src) >= 4 {
		if r = utf16.DecodeRune(r, rune(t.order.Uint16(src[2:]))); r != utf8.RuneError {
			return r, 4, true
		}
	}
	return 0, 2, false
}
