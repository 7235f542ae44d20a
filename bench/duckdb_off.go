//go:build noduckdb

package main

import "fmt"

func openDuckDB(*workspace, table) (*engine, error) {
	return nil, fmt.Errorf("%w: built with the tag noduckdb", errUnavailable)
}
