package progress

import (
	"context"
	"io"
	"strings"
	"time"

	"github.com/biscuitsql/biscuitsql/driver"
)

// quickBuild is how long a job may run before its builds get a bar.
const quickBuild = 200 * time.Millisecond

// Build runs a job, and shows a bar for each phase of the long index builds in it.
func Build(ctx context.Context, w io.Writer, job func(context.Context) error) error {
	if !IsTerminal(w) {
		return job(ctx)
	}
	watcher := buildWatcher{terminal: w, from: time.Now().Add(quickBuild)}
	defer watcher.endPhase()
	return job(driver.WithProgress(ctx, watcher.report))
}

type buildWatcher struct {
	terminal io.Writer
	from     time.Time // no bar starts before it
	bar      Bar
	done     int64 // what the bar shows
}

func (w *buildWatcher) report(p driver.Progress) {
	if p.Done == p.Total {
		w.endPhase()
		return
	}
	if time.Now().Before(w.from) {
		return
	}
	if w.bar == (Bar{}) {
		w.bar = Count(w.terminal, strings.ToUpper(p.Phase[:1])+p.Phase[1:], p.Total)
	}
	w.bar.Add(int(p.Done - w.done))
	w.done = p.Done
}

func (w *buildWatcher) endPhase() {
	w.bar.Close()
	w.bar, w.done = Bar{}, 0
}
