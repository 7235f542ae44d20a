// Package inspect answers biscuit_indexes and the biscuit_* functions.
package inspect

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"runtime"
	"runtime/debug"
	"strconv"
	"strings"

	"github.com/mattn/go-sqlite3"
	"golang.org/x/text/cases"

	"github.com/biscuitsql/biscuitsql/catalog"
	"github.com/biscuitsql/biscuitsql/heap"
	"github.com/biscuitsql/biscuitsql/internal/schema"
	"github.com/biscuitsql/biscuitsql/internal/value"
	"github.com/biscuitsql/biscuitsql/visibility"
)

// Version is this release's.
const Version = "0.1.0"

// stats is a row of biscuit_indexes, and with its last fields the JSON of
// biscuit_index_stats.
type stats struct {
	Name        string `json:"name"`
	Table       string `json:"table_name"`
	Method      string `json:"method"`
	Columns     string `json:"columns"`
	State       string `json:"state"`
	Rows        int64  `json:"rows"`
	Tombstones  int64  `json:"tombstones"`
	MemoryBytes int64  `json:"memory_bytes"`
	DiskBytes   int64  `json:"disk_bytes"`
	Inserts     int64  `json:"inserts"`
	Updates     int64  `json:"updates"`
	Deletes     int64  `json:"deletes"`
	SQL         string `json:"sql"`

	Where    string `json:"where,omitempty"`
	Segments int    `json:"segments"`
	Searches int64  `json:"searches"`
}

type inspector struct {
	conn    *heap.Conn
	schemas *schema.Cache
	ctx     func() context.Context
}

// Register adds them to a connection. Ctx gives the running statement's context.
func Register(conn *heap.Conn, schemas *schema.Cache, ctx func() context.Context) error {
	s := &inspector{conn, schemas, ctx}
	conn.ListIndexes = s.listIndexes
	add := func(name string, args int, run func([]value.Value) (value.Value, error)) error {
		return conn.AddFunction(heap.Function{Name: name, MinArgs: args, MaxArgs: args, Trust: heap.Foreign, Run: run})
	}
	return errors.Join(
		add("biscuit_index_stats", 1, s.ofIndex(func(c *catalog.Catalog, t *catalog.Table, index *catalog.Index) (value.Value, error) {
			return asJSON(s.stats(c, t, index))
		})),
		add("biscuit_index_memory_size", 1, s.ofIndex(func(c *catalog.Catalog, t *catalog.Table, index *catalog.Index) (value.Value, error) {
			return value.Int(s.stats(c, t, index).MemoryBytes), nil
		})),
		add("biscuit_check", 1, s.ofIndex(s.check)),
		add("biscuit_version", 0, func([]value.Value) (value.Value, error) { return value.String(Version), nil }),
		add("biscuit_build_info", 0, func([]value.Value) (value.Value, error) { return asJSON(buildInfo()) }))
}

func asJSON[T any](v T) (value.Value, error) {
	data, err := json.Marshal(v)
	return value.Value{Type: value.Text, Bytes: data}, err
}

func buildInfo() map[string]string {
	sqlite, _, _ := sqlite3.Version()
	info := map[string]string{"version": Version, "go": runtime.Version(), "platform": runtime.GOOS + "/" + runtime.GOARCH,
		"sqlite": sqlite, "unicode": cases.UnicodeVersion, "format": strconv.Itoa(catalog.Format)}
	names := map[string]string{"github.com/mattn/go-sqlite3": "go-sqlite3", "github.com/RoaringBitmap/roaring/v2": "roaring", "vitess.io/vitess": "vitess"}
	if build, ok := debug.ReadBuildInfo(); ok {
		for _, module := range build.Deps {
			if name := names[module.Path]; name != "" {
				info[name] = module.Version
			}
		}
	}
	return info
}

// ofIndex makes a function whose argument names an index. It runs under a pin.
func (s *inspector) ofIndex(answer func(*catalog.Catalog, *catalog.Table, *catalog.Index) (value.Value, error)) func([]value.Value) (value.Value, error) {
	return func(args []value.Value) (value.Value, error) {
		name := args[0].String()
		c, err := s.schemas.FindIndex("", name)
		if err == nil && c != nil {
			err = s.conn.Pin(c.Schema)
		}
		if err != nil || c == nil {
			return value.Value{}, cmp.Or(err, heap.NewError("no such index: %s", name))
		}
		defer s.conn.Unpin(c.Schema)
		// Another connection may have changed the schema before the pin.
		if c, err = s.schemas.Catalog(c.Schema); err != nil {
			return value.Value{}, err
		}
		if t, index := c.Find(name); t != nil {
			return answer(c, t, index)
		}
		return value.Value{}, heap.NewError("no such index: %s", name)
	}
}

func (s *inspector) listIndexes() (rows [][]value.Value, err error) {
	for _, schema := range s.schemas.Schemas() {
		if err := s.conn.Pin(schema); err != nil {
			return nil, err
		}
		defer s.conn.Unpin(schema) //nolint:gocritic,revive // The snapshots are held to the end.
		c, err := s.schemas.Catalog(schema)
		if err != nil {
			return nil, err
		}
		tables, err := c.Tables()
		if err != nil {
			return nil, err
		}
		for _, t := range tables {
			for _, index := range t.Indexes {
				rows = append(rows, s.stats(c, t, index).row())
			}
		}
	}
	return rows, nil
}

func (x *stats) row() (row []value.Value) {
	for _, text := range []string{x.Name, x.Table, x.Method, x.Columns, x.State} {
		row = append(row, value.String(text))
	}
	for _, n := range []int64{x.Rows, x.Tombstones, x.MemoryBytes, x.DiskBytes, x.Inserts, x.Updates, x.Deletes} {
		row = append(row, value.Int(n))
	}
	return append(row, value.String(x.SQL))
}

func (s *inspector) stats(c *catalog.Catalog, t *catalog.Table, index *catalog.Index) *stats {
	x := &stats{Name: index.Name, Table: t.Name, Method: index.Method, Columns: strings.Join(index.Keys, ", "), Where: index.Where, SQL: index.Statement(t.Name), State: "dormant"}
	reader := s.schemas.Reader(c.Schema, t)
	if index.Dormant || reader == nil {
		return x
	}
	v, _ := reader.Current(s.ctx(), []*catalog.Index{index}) // The state tells of an error.
	x.State, x.Searches = State(reader, v, index), reader.Searches(index.Name).Load()
	if v != nil {
		x.MemoryBytes = int64(reader.Memory(v, index))
		x.Rows, x.Tombstones, x.Segments = int64(v.Rows()), int64(v.Tombstones()), len(v.Parts)
		x.Inserts, x.Updates, x.Deletes = v.Changes.Inserts, v.Changes.Updates, v.Changes.Deletes
	}
	x.DiskBytes = reader.DiskSize(index)
	return x
}

// State names the state of indexes, given the version that their reader has or nil.
func State(reader *visibility.Reader, v *visibility.Version, indexes ...*catalog.Index) string {
	switch t, failure := reader.Table(), reader.Failure(indexes); {
	case v != nil:
		return "ready"
	case t.Unusable != "":
		return "failed: " + t.Unusable
	case t.Untracked:
		return "needs repair"
	case errors.Is(failure, visibility.ErrOverLimit):
		return failure.Error()
	case failure != nil:
		return "failed: " + failure.Error()
	}
	return "loading"
}

func (s *inspector) check(c *catalog.Catalog, t *catalog.Table, index *catalog.Index) (value.Value, error) {
	reader := s.schemas.Reader(c.Schema, t)
	if index.Dormant || reader == nil {
		return value.String("its table or a column does not exist"), nil
	}
	v, err := reader.Await(s.ctx(), []*catalog.Index{index})
	if err != nil {
		return value.Value{}, NotLoaded(index.Name, err)
	}
	difference, err := reader.Check(s.ctx(), v, index)
	return value.String(cmp.Or(difference, "ok")), err
}

// NotLoaded names the index in an error that is not SQLite's or the context's.
func NotLoaded(index string, err error) error {
	if heap.Code(err) != 0 || errors.Is(err, context.Canceled) || errors.Is(err, context.DeadlineExceeded) {
		return err
	}
	return heap.NewError("index %s cannot be loaded: %v", index, err)
}
