package compat

import (
	"testing"

	"github.com/jmoiron/sqlx"
)

func openSqlx(t *testing.T) *sqlx.DB {
	sqlx.BindDriver("biscuit", sqlx.QUESTION)
	db, err := sqlx.Connect("biscuit", newFile(t))
	check(t, err)
	closeAtEnd(t, db.DB)
	db.MustExec(`CREATE TABLE products (id INTEGER PRIMARY KEY, name TEXT);
		CREATE INDEX products_name ON products USING biscuit (name)`)
	var products []struct{ Name string }
	for _, name := range productNames() {
		products = append(products, struct{ Name string }{name})
	}
	_, err = db.NamedExec("INSERT INTO products (name) VALUES (:name)", products)
	check(t, err)
	return db
}

func TestSqlxScansStructs(t *testing.T) {
	db := openSqlx(t)
	var got struct {
		ID   int
		Name string
	}
	wantIndexed(t, db.DB, func() error { return db.Get(&got, "SELECT * FROM products WHERE name ILIKE ?", "CRÈME%") })
	if got.ID != 2001 || got.Name != walnuts[1] {
		t.Errorf("got %+v", got)
	}
}

func TestSqlxNamedStatement(t *testing.T) {
	db := openSqlx(t)
	stmt, err := db.PrepareNamed("SELECT name FROM products WHERE name LIKE '%' || :word || '%' ORDER BY id")
	check(t, err)
	for word, want := range map[string][]string{"walnut": walnuts, "desk": walnuts[:1], "teak": nil} {
		wantFound(t, db.DB, want, func() (names []string, err error) {
			err = stmt.Select(&names, map[string]any{"word": word})
			return names, err
		})
	}
	check(t, stmt.Close())
}

func TestSqlxExpandsIn(t *testing.T) {
	db := openSqlx(t)
	query, args, err := sqlx.In("SELECT name FROM products WHERE name NOT IN (?) AND name LIKE ?", walnuts[:2], "%walnut%")
	check(t, err)
	wantFound(t, db.DB, walnuts[2:], func() (names []string, err error) {
		err = db.Select(&names, db.Rebind(query), args...)
		return names, err
	})
}
