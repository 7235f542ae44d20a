package records

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"slices"
	"strings"
)

const (
	// The guesses look at this much text: enough to get past a title and a few long cells.
	sampleLines = 500
	sampleBytes = 1 << 20

	bufferSize = 64 << 10

	// rereadAllowance is how many more bytes may be read again than were read.
	rereadAllowance = 1 << 20

	byteOrderMark = "\ufeff"
	dosEndOfFile  = "\x1a"
)

// A line is decoded text without its line break.
type line struct {
	number int
	text   string
	raw    string // before decoding
	fault  error  // why it is not text; its row is then a bad one
}

// lineReader cuts a file at LF, CRLF and CR, and decodes each line.
type lineReader struct {
	input   *bufio.Reader
	decoder decoder
	buffer  []byte
	count   int
	credit  int    // bytes read, less those given back
	ahead   []line // read, and not yet returned by next
	row     []line // returned since startRow
}

func newLineReader(r io.Reader, opts Options) (*lineReader, error) {
	r, dec, err := newDecoder(bufio.NewReaderSize(&stickyReader{Reader: r}, bufferSize), opts)
	if err != nil {
		return nil, err
	}
	return &lineReader{input: bufio.NewReaderSize(r, bufferSize), decoder: dec}, nil
}

// stickyReader repeats its first error. Peek forgets one, and a terminal would
// then have to give its end of input again.
type stickyReader struct {
	io.Reader
	err error
}

func (s *stickyReader) Read(p []byte) (n int, _ error) {
	if s.err == nil {
		n, s.err = s.Reader.Read(p)
	}
	return n, s.err
}

func (r *lineReader) startRow() { r.row = r.row[:0] }

func (r *lineReader) next() (l line, err error) {
	if len(r.ahead) > 0 {
		l, r.ahead = r.ahead[0], r.ahead[1:]
	} else if l, err = r.read(); err != nil {
		return line{}, err
	}
	r.row = append(r.row, l)
	return l, nil
}

// nextFilled returns the next line that is not blank, as a row of its own.
func (r *lineReader) nextFilled() (line, error) {
	for {
		r.startRow()
		l, err := r.next()
		if err != nil {
			return line{}, err
		}
		if l.fault != nil || !isBlank(l.text) {
			return l, l.fault
		}
	}
}

// keepFirstLine gives back the later lines of a row, which a stray quote took in.
// It stops doing so where reading them again and again would take more than linear time.
func (r *lineReader) keepFirstLine() {
	if len(r.row) < 2 || r.credit < -rereadAllowance {
		return
	}
	r.credit -= len(r.ahead)
	for _, l := range r.row[1:] {
		r.credit -= len(l.raw) + 1
	}
	r.ahead = slices.Concat(r.row[1:], r.ahead)
	r.row = r.row[:1]
}

func (r *lineReader) rowFault() error {
	for _, l := range r.row {
		if l.fault != nil {
			return l.fault
		}
	}
	return nil
}

func (r *lineReader) read() (line, error) {
	raw, err := r.readRaw()
	if err != nil {
		return line{}, r.atEnd(err)
	}
	r.count++
	r.credit += len(raw) + 1
	return r.decode(raw, r.count), nil
}

func (r *lineReader) readRaw() ([]byte, error) {
	r.buffer = r.buffer[:0]
	for {
		_, err := r.input.Peek(1)
		if errors.Is(err, io.EOF) && len(r.buffer) > 0 {
			return r.buffer, nil
		} else if err != nil {
			return nil, err
		}
		chunk, _ := r.input.Peek(r.input.Buffered()) // buffered bytes can always be had
		end := bytes.IndexAny(chunk, "\r\n")
		if end >= 0 {
			chunk = chunk[:end]
		}
		if len(r.buffer)+len(chunk) > maxRecord {
			return nil, errorAt(r.count+1, "the line is longer than %d MiB", maxRecord>>20)
		}
		r.buffer = append(r.buffer, chunk...)
		_, _ = r.input.Discard(len(chunk))
		if end >= 0 {
			return r.buffer, r.passBreak()
		}
	}
}

// passBreak takes CR CR LF for one break too: it is what writing CRLF in Windows' text mode gives.
func (r *lineReader) passBreak() error {
	next, err := peek(r.input, len("\r\r\n"))
	size := 1
	for _, end := range []string{"\r\n", "\r\r\n"} {
		if bytes.HasPrefix(next, []byte(end)) {
			size = len(end)
		}
	}
	_, _ = r.input.Discard(size)
	return err
}

func (r *lineReader) decode(raw []byte, number int) line {
	// Files that were joined with cat have a mark at each seam.
	raw = bytes.TrimPrefix(raw, []byte(byteOrderMark))
	l := line{number: number, raw: string(raw)}
	if bytes.IndexByte(raw, 0) >= 0 {
		l.fault = badRowAt(number, "a NUL byte, which text does not hold: remove it, or pass --encoding if the file is UTF-16")
	} else {
		l.text, l.fault = r.decoder.decode(l.raw, number)
	}
	switch {
	case l.fault != nil:
		l.text = l.raw // its quotes and delimiters still say where the row ends
	case l.text == dosEndOfFile:
		l.text = ""
	}
	l.text = strings.TrimPrefix(l.text, byteOrderMark)
	return l
}

// atEnd lets the decoder have its say before the end of the file is reported.
func (r *lineReader) atEnd(err error) error {
	if !errors.Is(err, io.EOF) {
		return err
	}
	if err := r.decoder.finish(); err != nil {
		return err
	}
	return io.EOF
}

// skipTo passes over the lines before the one with the given number.
func (r *lineReader) skipTo(number int) error {
	for len(r.ahead) > 0 && r.ahead[0].number < number {
		r.ahead = r.ahead[1:]
	}
	for r.count+1 < number {
		_, err := r.readRaw()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return err
		}
		r.count++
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
