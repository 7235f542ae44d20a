package main

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/biscuitsql/biscuitsql/cmd/biscuit/internal/render"
	sqltext "github.com/biscuitsql/biscuitsql/sql"
)

const shellHelp = `A statement ends with a semicolon, and may span lines.

  .tables               list the tables and views
  .schema [TABLE]       show the CREATE statements
  .indexes [TABLE]      list the indexes, biscuit's and SQLite's
  .mode table|csv|json  choose how results are printed
  .timer on|off         show the time of each statement
  .help                 show this text
  .quit                 leave, as Ctrl-D does

Ctrl-C cancels the running statement, or drops the one being typed.`

const (
	// userObjects leaves out what SQLite and the driver keep for themselves.
	userObjects = `(SELECT * FROM sqlite_schema WHERE name NOT GLOB 'sqlite_*' AND name NOT GLOB '` + helperPrefix + `*')`

	tablesQuery = `SELECT name FROM ` + userObjects + ` WHERE type IN ('table', 'view') ORDER BY name`

	schemaQuery = `SELECT sql || ';' FROM ` + userObjects + ` WHERE ?1 = '' OR tbl_name = ?1 COLLATE NOCASE`

	biscuitSchemaQuery = `
		SELECT printf('CREATE INDEX "%w" ON "%w" USING %s (%s);', name, table_name, method, columns)
		FROM biscuit_indexes WHERE ?1 = '' OR table_name = ?1 COLLATE NOCASE ORDER BY name`

	indexesQuery = `
		SELECT * FROM (
			SELECT name, table_name, method, columns, state FROM biscuit_indexes
			UNION ALL
			SELECT o.name, tbl_name, 'btree',
				(SELECT group_concat(coalesce(c.name, '<expression>'), ', ') FROM pragma_index_info(o.name) c), 'ready'
			FROM ` + userObjects + ` o WHERE type = 'index'
		) WHERE ?1 = '' OR table_name = ?1 COLLATE NOCASE ORDER BY table_name, name`
)

func (sh *shell) dotCommand(ctx context.Context, line string) error {
	name, arg, _ := strings.Cut(strings.TrimRight(strings.TrimSpace(line), "; "), " ")
	arg = strings.Trim(arg, ` "'`)
	switch name {
	case ".tables":
		return sh.printAll(ctx, tablesQuery)
	case ".schema":
		return sh.schema(ctx, arg)
	case ".indexes", ".indices":
		_, err := query(ctx, sh.conn, sh.out, sh.format, indexesQuery, arg)
		return err
	case ".mode":
		return choice[render.Format]{&sh.format, outputFormats}.Set(arg)
	case ".timer":
		return sh.setTimer(arg)
	case ".help":
		_, err := fmt.Fprintln(sh.out, shellHelp)
		return err
	case ".quit", ".exit":
		return errQuit
	default:
		return fmt.Errorf("unknown command %q: .help lists them", name)
	}
}

func (sh *shell) schema(ctx context.Context, table string) error {
	if table != "" {
		if _, err := queryStrings(ctx, sh.conn, "SELECT 1 FROM "+sqltext.Quote(table)+" LIMIT 0"); err != nil {
			return err
		}
	}
	if err := sh.printAll(ctx, schemaQuery, table); err != nil {
		return err
	}
	return sh.printAll(ctx, biscuitSchemaQuery, table)
}

func (sh *shell) setTimer(arg string) error {
	if arg != "on" && arg != "off" {
		return errors.New("choose from on|off")
	}
	sh.timer = arg == "on"
	return nil
}

func (sh *shell) printAll(ctx context.Context, query string, args ...any) error {
	lines, err := queryStrings(ctx, sh.conn, query, args...)
	if err != nil || len(lines) == 0 {
		return err
	}
	text := strings.NewReplacer("\t", "    ", "\r\n", "\n").Replace(strings.Join(lines, "\n"))
	_, err = fmt.Fprintln(sh.out, render.Printable(text))
	return err
}
