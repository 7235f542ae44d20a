//go:build libsqlite3

package driver_test

func init() { systemSQLite = true }
