package heap

// #include "bridge.h"
import "C"

// Hold keeps the snapshots of some databases for as long as a result is open.
// go-sqlite3's statement does that itself, by being on a row. Ours may have
// finished long before the application has read its rows.
type Hold struct {
	conn  *Conn
	stmts []*Stmt
	texts []string
}

// Hold takes the snapshots that the connection now has, or else the latest.
func (c *Conn) Hold(schemas []string) (*Hold, error) {
	c.Settle()
	h := &Hold{conn: c}
	for _, schema := range schemas {
		text := pinText(schema)
		s, err := c.borrow(text)
		if err != nil {
			h.Release()
			return nil, err
		}
		h.stmts, h.texts = append(h.stmts, s), append(h.texts, text)
		c.holds++
		if rc := C.sqlite3_step(s.handle); rc != C.SQLITE_ROW {
			defer h.Release() //nolint:gocritic,revive // It must follow reading the error.
			return nil, c.check(rc)
		}
	}
	return h, nil
}

// Release may be called more than once, and on nil.
func (h *Hold) Release() {
	if h == nil {
		return
	}
	for i, s := range h.stmts {
		h.conn.Settle()
		h.conn.holds--
		if s.handle != nil { // Or the connection has closed.
			C.sqlite3_reset(s.handle)
			h.conn.giveBack(h.texts[i], s)
		}
	}
	h.stmts = nil
}
