// Package script cuts SQL into statements as its lines arrive, in bounded memory
// and linear time, and reads from a statement what the tool needs to run it.
package script

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"iter"
	"strings"

	sqltext "github.com/biscuitsql/biscuitsql/sql"
)

// MaxSize bounds a line and a statement. It leaves room to quote the longest value that import takes.
const MaxSize = 128 << 20

// maxLines bounds the time to refuse a statement of very short lines.
const maxLines = 5_000_000

var (
	errManyLines     = fmt.Errorf("the statement has more than the limit of %d lines", maxLines)
	errLongLine      = fmt.Errorf("the line is longer than the limit of %d MiB", MaxSize>>20)
	errLongStatement = fmt.Errorf("the statement is longer than the limit of %d MiB", MaxSize>>20)
	errNUL           = errors.New("a NUL byte, which SQL cannot hold: save the script as UTF-8")
)

// Lines yields the lines of r with their line feeds, and without a leading byte-order mark.
func Lines(r io.Reader) iter.Seq2[string, error] {
	return func(yield func(string, error) bool) {
		in := bufio.NewReaderSize(r, 64<<10)
		for mark := "\ufeff"; ; mark = "" {
			line, err := readLine(in)
			if err != nil && !errors.Is(err, io.EOF) {
				yield("", err)
				return
			}
			if line == "" || !yield(strings.TrimPrefix(line, mark), nil) || err != nil {
				return
			}
		}
	}
}

func readLine(in *bufio.Reader) (string, error) {
	var line pieces
	for {
		chunk, err := in.ReadSlice('\n')
		if line.size+len(chunk) > MaxSize {
			return "", errLongLine
		}
		line.add(string(chunk))
		if !errors.Is(err, bufio.ErrBufferFull) {
			return line.take(), err
		}
	}
}

// Statements yields the statements of r, the last of which needs no semicolon.
func Statements(r io.Reader) iter.Seq2[Statement, error] {
	return func(yield func(Statement, error) bool) {
		var splitter Splitter
		for line, err := range Lines(r) {
			if err != nil {
				yield("", err)
				return
			}
			for s, err := range splitter.Add(line) {
				if !yield(s, err) || err != nil {
					return
				}
			}
		}
		if s := splitter.Rest(); s != "" {
			yield(s, nil)
		}
	}
}

// A Splitter gathers lines into statements. It looks at each line once, where
// asking sql.Complete after each would take quadratic time in a long statement.
type Splitter struct {
	pending   pieces
	lines     int    // of pending
	started   bool   // pending has more than comments
	opener    string // of the quote or comment in which the last line ended
	inTrigger bool   // so only "; END ;" can end the statement

	beforeLast, last sqltext.Token
}

// Pending reports whether a statement or a comment is unfinished.
func (s *Splitter) Pending() bool { return s.started || s.opener != "" }

// Rest returns the unfinished statement, if there is one, and starts afresh.
func (s *Splitter) Rest() Statement {
	rest, started := s.pending.take(), s.started
	*s = Splitter{}
	if !started {
		return ""
	}
	return Statement(rest)
}

// Add takes a line with its line feed, and yields the statements that it finishes.
// If the caller stops early, the rest of the line is dropped.
func (s *Splitter) Add(line string) iter.Seq2[Statement, error] {
	return func(yield func(Statement, error) bool) {
		if err := s.admit(line); err != nil {
			*s = Splitter{}
			yield("", err)
			return
		}
		// The opener puts the lexer back where it was. A quote or comment that stays open takes in the last semicolon.
		text, from := s.opener+line+"\n;", len(s.opener)
		end := from + len(line)
		s.opener = "/*"
		for t := range sqltext.Tokens(text) {
			switch {
			case t.Start() >= end:
				s.opener = ""
			case t.End() > end:
				s.opener, s.started = strings.TrimLeft(t.Text(), "xX")[:1], true
			case s.mayEndAt(t):
				finished := s.cut(text[from:t.End()])
				from = t.End()
				if finished != "" && !yield(finished, nil) {
					s.opener = ""
					return
				}
			}
		}
		if s.Pending() {
			s.pending.add(text[from:end])
		} else {
			s.pending, s.lines = pieces{}, 0
		}
	}
}

func (s *Splitter) admit(line string) error {
	s.lines++
	switch {
	case s.lines > maxLines:
		return errManyLines
	case s.pending.size+len(line) > MaxSize:
		return errLongStatement
	case strings.IndexByte(line, 0) >= 0:
		return errNUL
	default:
		return nil
	}
}

func (s *Splitter) mayEndAt(t sqltext.Token) bool {
	afterBody := s.beforeLast.Is(";") && s.last.Is("end")
	s.beforeLast, s.last = s.last, t
	if !t.Is(";") {
		s.started = true
		return false
	}
	return !s.inTrigger || afterBody
}

// cut takes the text up to a semicolon, and returns the statement if that ends one.
func (s *Splitter) cut(text string) Statement {
	s.pending.add(text)
	whole := s.pending.take()
	switch {
	case !s.started:
		return ""
	case sqltext.Complete(whole):
		s.started, s.inTrigger, s.lines = false, false, 0
		return Statement(whole)
	default:
		s.pending.add(whole)
		s.inTrigger = true
		return ""
	}
}

// pieces is text that grows without being copied, so that the limit on its size is one on memory too.
type pieces struct {
	full []string
	last []byte
	size int
}

func (p *pieces) add(s string) {
	const pieceSize = 64 << 10
	p.size += len(s)
	if len(p.last)+len(s) < pieceSize {
		p.last = append(p.last, s...)
		return
	}
	p.full = append(p.full, string(p.last), s)
	p.last = p.last[:0]
}

func (p *pieces) take() string {
	text := strings.Join(append(p.full, string(p.last)), "")
	*p = pieces{last: p.last[:0]}
	return text
}
