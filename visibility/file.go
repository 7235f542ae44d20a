package visibility

import (
	"errors"
	"fmt"
	"os"

	"github.com/biscuitsql/biscuitsql/catalog"
	"github.com/biscuitsql/biscuitsql/heap"
)

// Options are a connection's settings for one database.
type Options struct {
	// File is the database's path, or empty for one in memory.
	File string
	// MemoryLimit is in bytes, for all indexes of the file. Zero is no limit.
	MemoryLimit int
	// Open opens a read-only connection to the file. It is nil if there can be no
	// second connection, and statements then do the background's work.
	Open func() (*heap.Conn, error)
}

// file is the file that a connection has open. Its path does not tell which that
// is: another may have been renamed over it.
type file struct {
	path string
	info os.FileInfo // nil if the path does not lead to the file
}

// identify asks SQLite last, so that its answer vouches for what Stat saw.
func identify(conn *heap.Conn, schema, path string) file {
	info, err := os.Stat(path)
	if err != nil || conn.HasMoved(schema) {
		return file{path: path}
	}
	return file{path, info}
}

// is goes by the path alone for databases that have no file at their path, such as
// those in memory. They have no background, and versions vouch for themselves.
func (f file) is(other file) bool {
	if f.info == nil || other.info == nil {
		return f.info == nil && other.info == nil && f.path == other.path
	}
	return f.path == other.path && os.SameFile(f.info, other.info)
}

func (f file) isInPlace() bool {
	info, err := os.Stat(f.path)
	return err == nil && os.SameFile(f.info, info)
}

var errReplaced = errors.New("the database's file has been moved or replaced")

// connect returns a Reader for the background, on a connection of its own. It
// returns neither that nor an error if the file has nothing to load.
func (s *shared) connect(options Options) (r *Reader, err error) {
	// Opening already reads. SQLite finds a WAL and its index by name, so a file that
	// has taken this one's place would be read with them, and would reset the index.
	if !s.file.isInPlace() {
		return nil, errReplaced
	}
	var conn *heap.Conn
	defer func() {
		if cause := recover(); cause != nil { // Open runs the application's connect hook.
			r, err = nil, fmt.Errorf("opening the background's connection: %v", cause)
		}
		if r == nil && conn != nil {
			_ = conn.Close() // It has only read.
		}
	}()
	conn, err = options.Open()
	if err != nil {
		return nil, err
	}
	if !identify(conn, "main", s.file.path).is(s.file) {
		return nil, errReplaced
	}
	conn.SQLite.RegisterAuthorizer(nil) // No statement of the application's will run here.
	return s.backgroundReader(conn, options)
}

func (s *shared) backgroundReader(conn *heap.Conn, options Options) (*Reader, error) {
	indexes, err := catalog.Load(conn, "main")
	if err != nil {
		return nil, err
	}
	table := indexes.ByID(s.id)
	if table == nil || table.Untracked {
		return nil, nil
	}
	r := &Reader{conn: conn, table: table, shared: s, options: options, background: true}
	if err := r.refusal(); err != nil {
		return nil, err
	}
	return r, nil
}
