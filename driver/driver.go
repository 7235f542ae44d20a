// Package driver registers the database/sql driver "biscuit".
package driver

import (
	"database/sql"

	"github.com/mattn/go-sqlite3"
)

func init() { sql.Register("biscuit", &sqlite3.SQLiteDriver{}) }
