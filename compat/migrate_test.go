package compat

import (
	"database/sql"
	"testing"

	"github.com/golang-migrate/migrate/v4"
	"github.com/golang-migrate/migrate/v4/database/sqlite3"
	_ "github.com/golang-migrate/migrate/v4/source/file"
)

func migrateUp(t *testing.T, db *sql.DB) *migrate.Migrate {
	t.Helper()
	const dir = "testdata/migrate"
	target, err := sqlite3.WithInstance(db, &sqlite3.Config{})
	check(t, err)
	m, err := migrate.NewWithDatabaseInstance("file://"+dir, "sqlite3", target)
	check(t, err)
	err = m.Up()
	check(t, err)
	insertProducts(t, db)
	wantWalnuts(t, db, walnuts)
	return m
}

func TestMigrateUpDownUp(t *testing.T) {
	db := open(t, newFile(t))
	check(t, migrateUp(t, db).Down())
	wantNoHelpers(t, db)
	migrateUp(t, db)
}

// Drop lists every table and then drops each, though the index's own tables go
// with the one that it is on.
func TestMigrateDrop(t *testing.T) {
	db := open(t, newFile(t))
	check(t, migrateUp(t, db).Drop())
	if left := scalar[int](t, db, "SELECT count(*) FROM sqlite_schema"); left != 0 {
		t.Errorf("Drop left %d objects", left)
	}
	migrateUp(t, db)
}
