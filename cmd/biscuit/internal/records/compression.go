package records

import (
	"bufio"
	"compress/bzip2"
	"compress/gzip"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"
	"github.com/ulikunitz/xz/lzma"
)

var errWindow = fmt.Errorf("it needs a window above the limit of %d MiB: pipe it through its own tool, and give - as the file", maxWindow>>20)

var compressions = []signature{
	{"\x1f\x8b", "gzip"},
	{"\xfd7zXZ\x00", "xz"},
	{"\x28\xb5\x2f\xfd", "zstd"},
	{"\x50\x2a\x4d\x18", "zstd"}, // a skippable frame, with which pzstd starts
}

// decompress returns what r holds, and the name of its compression if it has one.
func decompress(r io.Reader) (io.Reader, string, error) {
	in := bufio.NewReader(r)
	head, err := peek(in, 64)
	if err != nil {
		return nil, "", err
	}
	name := identifyCompression(head)
	switch name {
	case "gzip":
		r, err = gzip.NewReader(in)
	case "bzip2":
		r = bzip2.NewReader(in)
	case "xz":
		r, err = newXZ(in, head)
	case "zstd":
		// With a concurrency of one, the decoder starts no goroutine and needs no closing.
		r, err = zstd.NewReader(in, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(maxWindow))
	default:
		return in, "", nil
	}
	c := compressed{r, name}
	return c, name, c.explain(err)
}

func identifyCompression(head []byte) string {
	// Text may start with "BZh", so look at the mark of the first block too.
	if s := string(head); len(s) >= 10 && s[:3] == "BZh" && (s[4:10] == "1AY&SY" || s[4:10] == "\x17rE8P\x90") {
		return "bzip2"
	}
	return identify(head, compressions)
}

// newXZ reads the dictionary's size from the first block, because the library
// allocates whatever a file asks for.
func newXZ(r io.Reader, head []byte) (io.Reader, error) {
	const flagsAt, lzma2 = 13, "\x21\x01"
	if len(head) > flagsAt {
		filter := head[flagsAt+1:]
		for _, hasSize := range []byte{0x40, 0x80} {
			if _, n := binary.Uvarint(filter); head[flagsAt]&hasSize != 0 && n > 0 {
				filter = filter[n:]
			}
		}
		if len(filter) > len(lzma2) && string(filter[:len(lzma2)]) == lzma2 {
			if size, err := lzma.DecodeDictCap(filter[len(lzma2)]); err == nil && size > maxWindow {
				return nil, errWindow
			}
		}
	}
	return xz.NewReader(r)
}

// compressed names the compression in the errors of its decoder.
type compressed struct {
	io.Reader
	name string
}

func (c compressed) Read(p []byte) (int, error) {
	n, err := c.Reader.Read(p)
	if errors.Is(err, io.EOF) {
		return n, io.EOF
	}
	return n, c.explain(err)
}

func (c compressed) explain(err error) error {
	switch {
	case err == nil:
		return nil
	case errors.Is(err, zstd.ErrWindowSizeExceeded), errors.Is(err, zstd.ErrDecoderSizeExceeded):
		err = errWindow
	case errors.Is(err, io.ErrUnexpectedEOF):
		err = errors.New("it is cut short")
	}
	return fmt.Errorf("the %s data cannot be read: %w", c.name, err)
}

// SplitName returns a file's name without directory or extensions, and in lower
// case the extension of its format: "sales" and ".csv" for "in/sales.CSV.gz".
func SplitName(path string) (stem, ext string) {
	stem = filepath.Base(path)
	if ext = filepath.Ext(stem); slices.Contains([]string{".gz", ".bz2", ".xz", ".zst", ".zstd"}, strings.ToLower(ext)) {
		stem = strings.TrimSuffix(stem, ext)
	}
	ext = filepath.Ext(stem)
	return strings.TrimSuffix(stem, ext), strings.ToLower(ext)
}

// peek returns the next n bytes, or as many as there are.
func peek(r *bufio.Reader, n int) ([]byte, error) {
	head, err := r.Peek(n)
	if errors.Is(err, io.EOF) {
		return head, nil
	}
	return head, err
}
