//go:build noduckdb

package engine

import "fmt"

func openDuckDB(*Workspace, Table) (*Engine, error) {
	return nil, fmt.Errorf("%w: built with the tag noduckdb", ErrUnavailable)
}
