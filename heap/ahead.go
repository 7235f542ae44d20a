package heap

// #include "bridge.h"
import "C"

import (
	"runtime"
	"sync"
	"sync/atomic"
)

// readAhead lets a second goroutine step a long result while the caller converts
// and uses its rows. Each is about half of the work.
type readAhead struct {
	allowed bool
	fetched int // rows so far
	// Batches go round: the goroutine fills those in empty and puts them in full,
	// which it closes when it ends.
	empty, full chan *batch
	stop        chan struct{}
	ended       chan struct{}
}

const (
	batchesAhead = 3
	// Handing a batch over wakes a thread, so these are larger than the others,
	// and a result must be long for them to pay.
	aheadScale = 8
	aheadAfter = 2048
)

var (
	spareBatches = sync.Pool{New: func() any { return new(batch) }}
	// readingAhead counts the statements that are doing so. Each keeps two
	// processors busy, so more than this allows would only get in one another's way.
	readingAhead atomic.Int32
)

// AllowReadAhead says that the statement calls nothing of the application's, so
// that it may run beside the application's own code until Reset.
func (s *Stmt) AllowReadAhead() { s.ahead.allowed = true }

// Settle stops any reading ahead. It must precede every other use of the connection.
func (c *Conn) Settle() {
	if s := c.readingAhead; s != nil {
		atomic.StoreInt32((*int32)(&s.watch.hurried), 1)
		close(s.ahead.stop)
		<-s.ahead.ended
		c.readingAhead, s.watch.hurried = nil, 0
	}
}

// dropAhead does not wait for a batch that nobody wants, which may be a long scan away.
func (s *Stmt) dropAhead() {
	if s.conn.readingAhead == s {
		cancel(s.watch)
	}
	s.conn.Settle()
	if s.ahead.full != nil {
		for b := range s.ahead.full {
			spareBatches.Put(b)
		}
		spareBatches.Put(s.batch)
		s.batch = new(batch)
	}
	s.ahead = readAhead{}
}

func (s *Stmt) startAhead() {
	if s.ahead.fetched += s.batch.rows; !s.ahead.allowed || !s.stepping || s.ahead.fetched < aheadAfter {
		return
	}
	s.ahead.allowed = false // One who uses the connection between rows will do so again.
	if C.biscuit_is_alone(s.handle, C.int(s.conn.holds)) == 0 {
		return
	}
	if int(readingAhead.Add(1)) > runtime.GOMAXPROCS(0)/2 {
		readingAhead.Add(-1)
		return
	}
	s.watched()
	a := readAhead{
		empty: make(chan *batch, batchesAhead+1), full: make(chan *batch, batchesAhead+1),
		stop: make(chan struct{}), ended: make(chan struct{}),
	}
	for range batchesAhead {
		b, _ := spareBatches.Get().(*batch)
		a.empty <- b
	}
	s.ahead, s.conn.readingAhead = a, s
	go s.fillBatches(a)
}

// fillBatches runs beside the application, so a panic must end only the statement.
func (s *Stmt) fillBatches(a readAhead) {
	defer close(a.ended)
	defer close(a.full)
	defer readingAhead.Add(-1)
	defer catch(func(err error) { a.full <- &batch{last: true, err: err} })
	for stopped := false; s.stepping && !stopped && atomic.LoadInt32((*int32)(&s.watch.hurried)) == 0; {
		select {
		case b := <-a.empty:
			s.fetch(b, aheadScale)
			a.full <- b
		case <-a.stop:
			stopped = true
		}
	}
	for len(a.empty) > 0 {
		spareBatches.Put(<-a.empty)
	}
}

// takeAhead replaces the batch by the next one that was read ahead, if there is one.
func (s *Stmt) takeAhead() bool {
	if s.ahead.full == nil {
		return false
	}
	b, ok := <-s.ahead.full
	if ok {
		s.ahead.empty <- s.batch
		s.batch = b
	}
	return ok
}
