//go:build sqlite_fts5 || fts5

package driver_test

func init() { newestFullText = fullText{table: "fts5(body)", terms: "fts5vocab(f, row)", step: 100} }
