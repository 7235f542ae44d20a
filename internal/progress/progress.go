// Package progress tells whoever watches a context how far a build has come.
package progress

import (
	"context"
	"sync"
)

// Phase is one pass of a build over a table's rows.
type Phase string

// The phases, in the order in which they run.
const (
	Indexing Phase = "indexing"
	Refining Phase = "refining"
)

// Report is the state of one phase.
type Report struct {
	Index       string
	Phase       Phase
	Done, Total int64
}

type watcherKey struct{}

// Watch returns a context whose builds report to watcher.
func Watch(ctx context.Context, watcher func(Report)) context.Context {
	return context.WithValue(ctx, watcherKey{}, watcher)
}

// maxReports bounds the reports between a phase's first and its last.
const maxReports = 200

// Meter counts the rows of one phase. A nil Meter counts nothing.
type Meter struct {
	watcher func(Report)

	mu       sync.Mutex
	state    Report
	reported int64
}

// Start begins a phase. If nobody watches ctx, it returns nil and does not call total.
func Start(ctx context.Context, index string, phase Phase, total func() int) *Meter {
	watcher, _ := ctx.Value(watcherKey{}).(func(Report))
	if watcher == nil {
		return nil
	}
	m := &Meter{watcher: watcher, state: Report{Index: index, Phase: phase, Total: int64(total())}}
	watcher(m.state)
	return m
}

// Advance counts more rows as done. Any goroutine may call it. Only Finish reports
// the whole total, since work may remain after the last row has been counted.
func (m *Meter) Advance(rows int) {
	if m == nil {
		return
	}
	m.mu.Lock()
	defer m.mu.Unlock()
	m.state.Done = max(0, min(m.state.Done+int64(rows), m.state.Total-1))
	if m.state.Done-m.reported > m.state.Total/maxReports {
		m.reported = m.state.Done
		m.watcher(m.state)
	}
}

// Finish reports that the phase is complete.
func (m *Meter) Finish() {
	if m == nil {
		return
	}
	m.mu.Lock()
	defer m.mu.Unlock()
	m.state.Done, m.reported = m.state.Total, m.state.Total
	m.watcher(m.state)
}
