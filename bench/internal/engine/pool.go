package engine

import (
	"context"
	"database/sql"
	"errors"
)

// A HeldConn is one connection of a pool, kept for one goroutine.
type HeldConn struct{ *sql.Conn }

// Query makes it an answer.Querier.
func (c HeldConn) Query(text string, args ...any) (*sql.Rows, error) {
	return c.QueryContext(context.Background(), text, args...)
}

// HeldConns are connections that are given back together.
type HeldConns []HeldConn

// Hold takes n connections from a pool that OpenSQLite opened, and gives each
// the same settings.
func Hold(db *sql.DB, n int) (HeldConns, error) {
	db.SetMaxOpenConns(n)
	var conns HeldConns
	for range n {
		conn, err := db.Conn(context.Background())
		if err == nil {
			conns = append(conns, HeldConn{conn})
			_, err = conn.ExecContext(context.Background(), mmapPragma)
		}
		if err != nil {
			return nil, errors.Join(err, conns.Close())
		}
	}
	return conns, nil
}

// Close gives the connections back.
func (conns HeldConns) Close() error {
	var err error
	for _, conn := range conns {
		err = errors.Join(err, conn.Close())
	}
	return err
}
