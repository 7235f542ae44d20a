package compat_test

import (
	"fmt"
	"log"

	"github.com/jmoiron/sqlx"

	_ "github.com/biscuitsql/biscuitsql/driver"
)

func Example_sqlx() {
	sqlx.BindDriver("biscuit", sqlx.QUESTION)
	db := sqlx.MustConnect("biscuit", ":memory:")
	db.SetMaxOpenConns(1) // Each connection to :memory: is a database of its own.
	db.MustExec(`
		CREATE TABLE products (id INTEGER PRIMARY KEY, name TEXT);
		CREATE INDEX products_name ON products USING biscuit (name);
		INSERT INTO products (name) VALUES ('Crème brûlée'), ('Walnut desk')`)

	var names []string
	err := db.Select(&names, "SELECT name FROM products WHERE name ILIKE ?", "%BRÛLÉE%")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(names)

	if err := db.Close(); err != nil {
		log.Fatal(err)
	}
	// Output: [Crème brûlée]
}
