package heap

// #include "bridge.h"
import "C"

import (
	"unsafe"

	"github.com/biscuitsql/biscuitsql/internal/value"
	"github.com/biscuitsql/biscuitsql/sql"
)

// pin is a statement that is left on its one row to keep a read transaction
// open, so that several statements see one snapshot.
type pin struct {
	stmt     *Stmt
	holders  int
	prepared C.int // how often SQLite has had to prepare it again
	seen     C.int
}

// Pin holds a database's snapshot until Unpin. Pins nest.
//
// SQLite prepares the statement again after any change of schema, of a
// function or of a PRAGMA that alters what statements mean. So a pin also tells,
// at no further cost, whether what is known of those still holds: see Generation.
func (c *Conn) Pin(schema string) error {
	defer c.reveal(c.hide())
	p := c.pins[schema]
	if p == nil {
		stmt, err := c.Prepare(pinText(schema))
		if err != nil {
			return err
		}
		p = &pin{stmt: stmt}
		c.pins[schema] = p
	}
	if p.holders == 0 {
		if rc := C.biscuit_pin(p.stmt.handle, &p.prepared); rc != C.SQLITE_ROW {
			defer C.sqlite3_reset(p.stmt.handle)
			return c.check(rc)
		}
		if p.prepared != p.seen {
			p.seen = p.prepared
			c.Forget()
		}
	}
	p.holders++
	return nil
}

// pinText is a statement that starts a read of a database, and has one row.
func pinText(schema string) string {
	return "SELECT (SELECT 1 FROM " + sql.Quote(schema) + ".sqlite_master WHERE 0)"
}

// Unpin undoes one Pin.
func (c *Conn) Unpin(schema string) {
	p := c.pins[schema]
	if p.holders--; p.holders == 0 {
		C.sqlite3_reset(p.stmt.handle)
	}
}

// Generation changes whenever what was read of a schema may have become stale.
func (c *Conn) Generation() int { return c.generation }

// Forget starts a new generation.
func (c *Conn) Forget() {
	c.generation++
	c.functions, c.defersKeys = nil, nil
}

// DefersKeys reports whether PRAGMA defer_foreign_keys is on. Only a PRAGMA turns
// it on, which starts a generation. The end of any transaction turns it off, even
// that of a read, and leaves prepared writes as they were compiled under it.
func (c *Conn) DefersKeys() bool {
	if c.defersKeys == nil || *c.defersKeys {
		v, err := c.Pragma("defer_foreign_keys")
		c.defersKeys = new(err != nil || v.Int != 0)
	}
	return *c.defersKeys
}

// IsIdle reports whether no transaction is open, explicit or not.
func (c *Conn) IsIdle() bool { return C.biscuit_is_idle(c.db) != 0 }

// InTransaction reports whether BEGIN or SAVEPOINT is in force.
func (c *Conn) InTransaction() bool { return C.sqlite3_get_autocommit(c.db) == 0 }

// AwaitsMain reports whether an explicit transaction has yet to read or write main.
// A read would start its snapshot, and could make its first write fail.
func (c *Conn) AwaitsMain() bool {
	return c.InTransaction() && C.sqlite3_txn_state(c.db, mainName) == 0
}

func (c *Conn) isReading(schema string) bool { return C.sqlite3_txn_state(c.db, cString(schema)) > 0 }

var mainName = cString("main")

// IsWriting reports whether the connection holds a write lock, and so may see
// changes that no other does.
func (c *Conn) IsWriting() bool {
	const writing = 2
	return C.sqlite3_txn_state(c.db, nil) == writing
}

// IsInWrite reports whether a statement that writes has begun and not ended. The
// triggers may then have logged a row that has yet to change.
func (c *Conn) IsInWrite() bool { return C.biscuit_is_in_write(c.db) != 0 }

// Activity is two counters that take no lock to read. Both may wrap.
type Activity struct {
	// Version goes up by one for each of this connection's commits to main, and
	// when it finds that others have committed.
	Version uint32
	// Changes counts this connection's changed rows, those of the log included.
	Changes int32
}

// Activity returns the counters.
func (c *Conn) Activity() Activity {
	return Activity{c.version(mainName), int32(C.sqlite3_total_changes(c.db))}
}

// Version is Activity's Version for any database.
func (c *Conn) Version(schema string) uint32 { return c.version(cString(schema)) }

func (c *Conn) version(schema *C.char) uint32 {
	var version C.uint
	C.sqlite3_file_control(c.db, schema, C.SQLITE_FCNTL_DATA_VERSION, unsafe.Pointer(&version)) //nolint:gocritic // It reads cgo's own code.
	return uint32(version)
}

// Counters are the results of changes() and last_insert_rowid().
type Counters struct{ Changes, LastRowid int64 }

// RowsAffected implements driver.Result.
func (n Counters) RowsAffected() (int64, error) { return n.Changes, nil }

// LastInsertId implements driver.Result.
func (n Counters) LastInsertId() (int64, error) { return n.LastRowid, nil } //nolint:revive // database/sql's name.

// Counters returns the connection's counters.
func (c *Conn) Counters() Counters {
	return Counters{int64(C.sqlite3_changes(c.db)), int64(C.sqlite3_last_insert_rowid(c.db))}
}

// Unnoticed runs the engine's own writes, and leaves the counters as the
// application's last statement did, even if a full disk has rolled them back.
func (c *Conn) Unnoticed(write func() error) error {
	before := c.Counters()
	err := write()
	if c.Counters().Changes != before.Changes && !c.IsReadOnly("main") {
		if failure := c.SetChanges(before.Changes); err == nil && !IsBusy(failure) {
			err = failure
		}
	}
	C.sqlite3_set_last_insert_rowid(c.db, C.sqlite3_int64(before.LastRowid))
	return err
}

// SetChanges sets changes(), by inserting so many rows into a table that keeps none.
func (c *Conn) SetChanges(n int64) error {
	const count = `WITH RECURSIVE n(i) AS (SELECT 1 WHERE ?1 UNION ALL SELECT i + 1 FROM n WHERE i < ?1)
		INSERT INTO _biscuit_rows(_biscuit_id) SELECT i FROM n`
	return c.Query(count, []value.Value{value.Int(n)}, nil)
}

// Lock takes a database's write lock and changes nothing. It waits as a write
// would, whereas reading first and writing later fails at once.
func (c *Conn) Lock(schema string) error {
	// Unlike a DELETE of no rows, this needs no table and leaves changes() alone.
	// It frees at most one unused page, and only under auto_vacuum.
	return c.Exec("PRAGMA " + sql.Quote(schema) + ".incremental_vacuum(1)")
}

// Atomically runs work in a transaction, or in a savepoint of the open one.
func (c *Conn) Atomically(work func() error) error {
	outermost := !c.InTransaction()
	if err := c.Query("SAVEPOINT _biscuit_work", nil, nil); err != nil {
		return err
	}
	released := false
	defer func() { // After a panic too, since database/sql goes on using the connection.
		if !released {
			c.undo(outermost)
		}
	}()
	err := work()
	if err == nil {
		err = c.Query("RELEASE _biscuit_work", nil, nil)
	}
	released = err == nil
	return err
}

// undo ends Atomically's savepoint. If it fails, the first error is still the one to report.
func (c *Conn) undo(outermost bool) {
	switch {
	case !c.InTransaction():
	case outermost:
		_ = c.Exec("ROLLBACK")
	default:
		_ = c.Exec("ROLLBACK TO _biscuit_work")
		_ = c.Exec("RELEASE _biscuit_work")
	}
}

// Privately runs the engine's own writes to a database, all or none, under its
// write lock.
func (c *Conn) Privately(schema string, write func() error) error {
	return c.Atomically(func() error {
		if err := c.Lock(schema); err != nil {
			return err
		}
		return c.Unnoticed(write)
	})
}

// SetBusyTimeout sets how many milliseconds a statement waits for a lock.
func (c *Conn) SetBusyTimeout(milliseconds int64) { C.sqlite3_busy_timeout(c.db, C.int(milliseconds)) }

// Qualified quotes a name, with its schema if there is one.
func Qualified(schema, name string) string {
	if schema == "" {
		return sql.Quote(name)
	}
	return sql.Quote(schema) + "." + sql.Quote(name)
}
