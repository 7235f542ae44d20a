package records

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"strings"
)

const (
	// maxRecord bounds memory when a quote is never closed or a file has no line breaks.
	maxRecord = 64 << 20

	// The guesses look at this much text: enough to get past a title and a few long cells.
	sampleLines = 500
	sampleBytes = 1 << 20

	byteOrderMark = "\ufeff"
	dosEndOfFile  = "\x1a"
)

// A line is decoded text without its line break.
type line struct {
	number int
	text   string
}

// lineReader cuts a file at LF, CRLF and CR, and decodes each line.
type lineReader struct {
	scanner *bufio.Scanner
	decoder decoder
	count   int
	ahead   []line // sampled, and not yet returned by next
}

func newLineReader(r io.Reader, label string) (*lineReader, error) {
	r, dec, err := newDecoder(bufio.NewReader(r), label)
	if err != nil {
		return nil, err
	}
	scanner := bufio.NewScanner(r)
	scanner.Buffer(make([]byte, 64<<10), maxRecord)
	scanner.Split(splitLines)
	return &lineReader{scanner: scanner, decoder: dec}, nil
}

func splitLines(data []byte, atEOF bool) (advance int, token []byte, err error) {
	i := bytes.IndexAny(data, "\r\n")
	if i < 0 {
		if atEOF && len(data) > 0 {
			return len(data), data, nil
		}
		return 0, nil, nil
	}
	// CR CR LF is one break too: it is what writing CRLF in Windows' text mode gives.
	for _, end := range []string{"\n", "\r\n", "\r\r\n"} {
		if bytes.HasPrefix(data[i:], []byte(end)) {
			return i + len(end), data[:i], nil
		}
	}
	if len(data)-i < len("\r\r\n") && !atEOF {
		return 0, nil, nil
	}
	return i + 1, data[:i], nil
}

func (r *lineReader) next() (line, error) {
	if len(r.ahead) == 0 {
		return r.read()
	}
	l := r.ahead[0]
	r.ahead = r.ahead[1:]
	return l, nil
}

// nextFilled returns the next line that is not blank.
func (r *lineReader) nextFilled() (line, error) {
	for {
		if l, err := r.next(); err != nil || !isBlank(l.text) {
			return l, err
		}
	}
}

func (r *lineReader) read() (line, error) {
	if !r.scanner.Scan() {
		return line{}, r.endError()
	}
	r.count++
	raw := r.scanner.Bytes()
	if bytes.IndexByte(raw, 0) >= 0 {
		return line{}, errorAt(r.count, "a NUL byte, which text does not hold: remove it, or pass --encoding if the file is UTF-16")
	}
	// Files that were joined with cat have a mark at each seam.
	s, err := r.decoder.decode(bytes.TrimPrefix(raw, []byte(byteOrderMark)), r.count)
	if s == dosEndOfFile {
		s = ""
	}
	return line{r.count, strings.TrimPrefix(s, byteOrderMark)}, err
}

func (r *lineReader) endError() error {
	switch err := r.scanner.Err(); {
	case errors.Is(err, bufio.ErrTooLong):
		return errorAt(r.count+1, "the line is longer than %d MiB", maxRecord>>20)
	case err != nil:
		return err
	}
	if err := r.decoder.finish(); err != nil {
		return err
	}
	return io.EOF
}

func (r *lineReader) skip(n int) error {
	for range n {
		if _, err := r.next(); errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return err
		}
	}
	return nil
}

// sample returns the first lines, from the first that is not blank, and leaves them to be read again.
func (r *lineReader) sample() ([]line, error) {
	for size := 0; len(r.ahead) < sampleLines && size < sampleBytes; {
		l, err := r.read()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, err
		}
		if len(r.ahead) > 0 || !isBlank(l.text) {
			r.ahead = append(r.ahead, l)
			size += len(l.text)
		}
	}
	return r.ahead, nil
}
