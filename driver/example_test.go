package driver_test

import (
	"context"
	"database/sql"
	"fmt"
	"log"
	"strings"

	"github.com/mattn/go-sqlite3"

	"github.com/biscuitsql/biscuitsql/driver"
)

func ExampleConnector() {
	db := sql.OpenDB(&driver.Connector{
		DSN: ":memory:?_biscuit_memory_limit=512MB&_ilike_locale=tr",
		ConnectHook: func(conn *sqlite3.SQLiteConn) error {
			return conn.RegisterFunc("shout", strings.ToUpper, true)
		},
	})
	defer func() { _ = db.Close() }()

	var matches bool
	err := db.QueryRow("SELECT shout('ısparta') ILIKE 'ısp%'").Scan(&matches)
	fmt.Println(matches, err)
	// Output: true <nil>
}

func ExampleConn_SQLiteConn() {
	db := sql.OpenDB(&driver.Connector{DSN: ":memory:"})
	conn, err := db.Conn(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	defer func() { _, _ = conn.Close(), db.Close() }()

	err = conn.Raw(func(raw any) error {
		sqlite := raw.(*driver.Conn).SQLiteConn()
		fmt.Println(sqlite.AutoCommit())
		return nil
	})
	fmt.Println(err)
	// Output:
	// true
	// <nil>
}

func ExampleWithProgress() {
	db := sql.OpenDB(&driver.Connector{DSN: ":memory:"})
	defer func() { _ = db.Close() }()
	if _, err := db.Exec(`CREATE TABLE note (body TEXT); INSERT INTO note VALUES ('lamp')`); err != nil {
		panic(err)
	}

	ctx := driver.WithProgress(context.Background(), func(p driver.Progress) {
		fmt.Printf("%s: %s, %d of %d rows\n", p.Index, p.Phase, p.Done, p.Total)
	})
	_, err := db.ExecContext(ctx, `CREATE INDEX words ON note USING biscuit (body)`)
	fmt.Println(err)
	// Output:
	// words: indexing, 0 of 1 rows
	// words: indexing, 1 of 1 rows
	// <nil>
}
