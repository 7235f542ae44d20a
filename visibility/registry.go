package visibility

import (
	"context"
	"slices"
	"sync"
)

var registry = struct {
	mu sync.Mutex
	// tables has the shared tables by path. Files that took one another's place have the same.
	tables map[string][]*shared
}{tables: map[string][]*shared{}}

func acquire(f file, id string) *shared {
	registry.mu.Lock()
	defer registry.mu.Unlock()
	for _, s := range registry.tables[f.path] {
		if s.id == id && s.file.is(f) {
			s.readers++
			return s
		}
	}
	s := &shared{file: f, id: id, loading: make(chan struct{}, 1), readers: 1}
	s.ctx, s.stop = context.WithCancel(context.Background())
	s.rows.Store(-1)
	registry.tables[f.path] = append(registry.tables[f.path], s)
	return s
}

// unregister reports whether the reader was the last.
func (s *shared) unregister() bool {
	registry.mu.Lock()
	defer registry.mu.Unlock()
	s.readers--
	if s.readers > 0 {
		return false
	}
	path := s.file.path
	registry.tables[path] = slices.DeleteFunc(registry.tables[path], func(other *shared) bool { return other == s })
	if len(registry.tables[path]) == 0 {
		delete(registry.tables, path)
	}
	return true
}

func (s *shared) release() {
	if s.unregister() {
		s.mu.Lock()
		s.stop()
		s.burst.stop()
		s.mu.Unlock()
		s.workers.Wait()
		s.head.Store(nil)
	}
}

func (s *shared) hasOneReader() bool {
	registry.mu.Lock()
	defer registry.mu.Unlock()
	return s.readers == 1
}

// othersMemory returns what the file's other tables hold.
func (s *shared) othersMemory() int {
	registry.mu.Lock()
	defer registry.mu.Unlock()
	bytes := 0
	for _, other := range registry.tables[s.file.path] {
		if other != s && s.file.path != "" && other.file.is(s.file) {
			bytes += other.head.Load().Memory()
		}
	}
	return bytes
}
