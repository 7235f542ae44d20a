package biscuitsql_test

import (
	"database/sql"
	"fmt"
	"log"

	_ "github.com/biscuitsql/biscuitsql/driver"
)

func Example() {
	db, err := sql.Open("biscuit", "file:example?mode=memory&cache=shared")
	if err != nil {
		log.Fatal(err)
	}
	defer func() { _ = db.Close() }()

	_, err = db.Exec(`
		CREATE TABLE streets (id INTEGER PRIMARY KEY, name TEXT);
		INSERT INTO streets (name) VALUES ('Hauptstraße'), ('High Street'), ('BAHNHOFSTRASSE');
		CREATE INDEX streets_name ON streets USING biscuit (name);`)
	if err != nil {
		log.Print(err)
		return
	}

	const search = "SELECT count(*) FROM streets WHERE name ILIKE ?"
	var count, ignored int
	var plan string
	err = db.QueryRow(search, "%strasse").Scan(&count)
	fmt.Println(count, err)
	err = db.QueryRow("EXPLAIN QUERY PLAN "+search, "%strasse").Scan(&ignored, &ignored, &ignored, &plan)
	fmt.Println(plan, err)
	// Output:
	// 2 <nil>
	// COUNT streets USING BISCUIT INDEX streets_name (name ILIKE ?) ~2 rows <nil>
}
