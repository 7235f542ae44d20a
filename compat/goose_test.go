package compat

import (
	"database/sql"
	"os"
	"testing"

	"github.com/pressly/goose/v3"
)

// The versions in testdata/goose.
const (
	gooseTable = iota + 1
	gooseIndex
	gooseRebuild
)

func openGoose(t *testing.T) (*goose.Provider, *sql.DB) {
	db, dir := open(t, newFile(t)), "testdata/goose"
	provider, err := goose.NewProvider(goose.DialectSQLite3, db, os.DirFS(dir))
	check(t, err)
	_, err = provider.UpTo(t.Context(), gooseTable)
	check(t, err)
	insertProducts(t, db)
	return provider, db
}

func TestGooseUpDownUp(t *testing.T) {
	provider, db := openGoose(t)
	_, err := provider.UpTo(t.Context(), gooseIndex)
	check(t, err)
	wantWalnuts(t, db, walnuts)

	_, err = provider.Down(t.Context())
	check(t, err)
	wantNoHelpers(t, db)

	_, err = provider.UpByOne(t.Context())
	check(t, err)
	wantWalnuts(t, db, walnuts)
}

func TestGooseRebuildsTheTable(t *testing.T) {
	provider, db := openGoose(t)
	_, err := provider.UpTo(t.Context(), gooseRebuild)
	check(t, err)
	wantWalnuts(t, db, walnuts)

	_, err = provider.DownTo(t.Context(), gooseIndex)
	check(t, err)
	wantWalnuts(t, db, walnuts)

	_, err = provider.DownTo(t.Context(), 0)
	check(t, err)
	wantNoHelpers(t, db)
}
