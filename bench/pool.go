package main

import (
	"context"
	"database/sql"
	"errors"
)

// A heldConn is one connection of a pool, kept for one goroutine.
type heldConn struct{ *sql.Conn }

// Query makes it a querier.
func (c heldConn) Query(text string, args ...any) (*sql.Rows, error) {
	return c.QueryContext(context.Background(), text, args...)
}

type heldConns []heldConn

// hold takes n connections from a pool that openSQLite opened, and gives each
// the same settings.
func hold(db *sql.DB, n int) (heldConns, error) {
	db.SetMaxOpenConns(n)
	var conns heldConns
	for range n {
		conn, err := db.Conn(context.Background())
		if err == nil {
			conns = append(conns, heldConn{conn})
			_, err = conn.ExecContext(context.Background(), mmapPragma)
		}
		if err != nil {
			return nil, errors.Join(err, conns.Close())
		}
	}
	return conns, nil
}

// Close gives the connections back.
func (conns heldConns) Close() error {
	var err error
	for _, conn := range conns {
		err = errors.Join(err, conn.Close())
	}
	return err
}
