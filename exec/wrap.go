package exec

import (
	"context"
	"database/sql/driver"

	"github.com/biscuitsql/biscuitsql/sql"
)

// fullRows is what both go-sqlite3's rows and the engine's are.
type fullRows interface {
	driver.RowsColumnTypeDatabaseTypeName
	driver.RowsColumnTypeNullable
	driver.RowsColumnTypeScanType
	DeclTypes() []string
}

type wrappedRows struct {
	fullRows
	ctx     context.Context
	session *Session
	st      *Statement
}

// wrap adds to the rows of the few statements that need it.
func (s *Session) wrap(ctx context.Context, st *Statement, rows driver.Rows) driver.Rows {
	if full, ok := rows.(fullRows); ok && (st.HasILike || st.HasOperator || st.Kind == sql.Write) {
		return &wrappedRows{full, ctx, s, st}
	}
	return rows
}

// Columns gives a column that is named after an expression the name as it was typed.
func (r *wrappedRows) Columns() []string {
	names := append([]string(nil), r.fullRows.Columns()...)
	for i, name := range names {
		names[i] = sql.RestoreOperators(name)
	}
	return names
}

// Close is when a write with RETURNING commits.
func (r *wrappedRows) Close() error {
	err := r.fullRows.Close()
	r.session.afterStatement(r.ctx, r.st)
	return err
}
