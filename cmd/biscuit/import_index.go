package main

import (
	"context"
	"fmt"
	"regexp"
	"strings"

	"github.com/biscuitsql/biscuitsql/cmd/biscuit/internal/progress"
	sqltext "github.com/biscuitsql/biscuitsql/sql"
)

const defaultMethod = "biscuit"

var methodName = regexp.MustCompile(`^\w+$`)

// An indexFlag is one --index. The driver judges its method.
type indexFlag struct {
	keys   []string
	method string
}

// parseIndex reads COLUMN[,COLUMN]...[:METHOD]. A column's own name may hold a comma or a colon.
func parseIndex(flag string, columns []string) (indexFlag, error) {
	index := indexFlag{method: defaultMethod}
	if _, err := findColumn(columns, flag); err != nil {
		if keys, method, found := cutLast(flag, ":"); found && methodName.MatchString(method) {
			flag, index.method = keys, strings.ToLower(method)
		}
	}
	names := []string{flag}
	if _, err := findColumn(columns, flag); err != nil {
		names = strings.Split(flag, ",")
	}
	for _, name := range names {
		key, err := findColumn(columns, strings.TrimSpace(name))
		if err != nil {
			return index, err
		}
		index.keys = append(index.keys, key)
	}
	return index, nil
}

// createIndexes returns a line of the summary for each index that it made.
func (im *importer) createIndexes(ctx context.Context, t *table) (report []string, err error) {
	verb := "Created"
	if im.dryRun {
		verb = "Would create"
	}
	for _, flag := range im.indexes {
		index, err := parseIndex(flag, t.names())
		if err != nil {
			return nil, err
		}
		name := t.name + "_" + strings.Join(index.keys, "_") + "_" + index.method
		exists, err := t.hasIndex(ctx, name)
		if err == nil && !exists {
			report = append(report, fmt.Sprintf("%s index %s on %s.", verb, name, strings.Join(index.keys, ", ")))
			err = progress.Build(ctx, im.stderr, func(ctx context.Context) error { return t.createIndex(ctx, name, index) })
		}
		if err != nil {
			return nil, fmt.Errorf("index on %s: %w", quoteAll(index.keys), err)
		}
	}
	return report, nil
}

func (t *table) createIndex(ctx context.Context, name string, index indexFlag) error {
	return t.exec(ctx, "CREATE INDEX %s ON %s USING %s (%s)", sqltext.Quote(name), sqltext.Quote(t.name), index.method, quoteAll(index.keys))
}

// hasIndex finds the index that an earlier import made for the same flag.
func (t *table) hasIndex(ctx context.Context, name string) (bool, error) {
	found, err := queryStrings(ctx, t.conn, `
		SELECT name FROM (SELECT name, table_name FROM biscuit_indexes UNION ALL SELECT name, tbl_name FROM sqlite_schema WHERE type = 'index')
		WHERE name = ? COLLATE NOCASE AND table_name = ? COLLATE NOCASE`, name, t.name)
	return len(found) > 0, err
}
