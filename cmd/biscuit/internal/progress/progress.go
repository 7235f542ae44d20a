// Package progress shows how far a long job is, on a terminal and nowhere else.
package progress

import (
	"io"
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

// Unknown is the total of a job whose size is not known. Its bar is a spinner.
const Unknown = -1

// Bar is one job's progress. A failure to draw it is no reason to fail the job,
// so its methods return no errors.
type Bar struct {
	bar *progressbar.ProgressBar // nil when nobody is watching
}

// Count starts a bar for total items.
func Count(w io.Writer, label string, total int64) Bar {
	return start(w, label, total, progressbar.OptionShowCount())
}

// Bytes starts a bar for total bytes.
func Bytes(w io.Writer, label string, total int64) Bar {
	return start(w, label, total, progressbar.OptionShowBytes(true), progressbar.OptionShowCount())
}

// Spin shows a spinner while job runs.
func Spin(w io.Writer, label string, job func() error) error {
	b := start(w, label, Unknown)
	defer b.Close()
	return job()
}

func start(w io.Writer, label string, total int64, options ...progressbar.Option) Bar {
	if !IsTerminal(w) || total == 0 {
		return Bar{}
	}
	return Bar{progressbar.NewOptions64(total, append(options,
		progressbar.OptionSetWriter(w),
		progressbar.OptionSetDescription(label),
		progressbar.OptionSetWidth(20),
		progressbar.OptionThrottle(100*time.Millisecond),
		progressbar.OptionSetRenderBlankState(true),
		progressbar.OptionClearOnFinish(),
	)...)}
}

// Add records n more units of work.
func (b Bar) Add(n int) {
	if b.bar != nil {
		_ = b.bar.Add(n)
	}
}

// Write counts the bytes of p, for use with io.TeeReader.
func (b Bar) Write(p []byte) (int, error) {
	b.Add(len(p))
	return len(p), nil
}

// Close erases the bar. It may be called more than once.
func (b Bar) Close() {
	if b.bar != nil {
		_ = b.bar.Finish()
	}
}

// IsTerminal reports whether a reader or writer is a terminal.
func IsTerminal(stream any) bool {
	f, ok := stream.(*os.File)
	return ok && term.IsTerminal(int(f.Fd()))
}
