package heap

import (
	"context"
	"database/sql/driver"
	"errors"
	"reflect"
	"strings"
	"sync"

	"github.com/mattn/go-sqlite3"

	"github.com/biscuitsql/biscuitsql/internal/value"
	"github.com/biscuitsql/biscuitsql/sql"
)

// declaredType is what the linked go-sqlite3 makes of a column's declared type.
// That changes between its releases, so it is asked, once for each type, on a
// database of its own in memory.
type declaredType struct {
	conversion conversion
	scanType   reflect.Type
}

var declaredTypes sync.Map // a declaredType for each spelling

func lookUpType(declared string) declaredType {
	if known, ok := declaredTypes.Load(declared); ok {
		t, _ := known.(declaredType)
		return t
	}
	t, err := askType(declared)
	if err != nil {
		return declaredType{conversion: asUnknown}
	}
	declaredTypes.Store(declared, t)
	return t
}

// samples has a value of each storage class, and one for each branch of a conversion.
var samples = []value.Value{
	{}, value.Int(0), value.Int(-1), value.Int(1 << 41), value.Float(1.5), value.String("2020-01-02 03:04:05Z"),
	value.String("1"), {Type: value.Blob, Bytes: []byte("2020-01-02")},
}

func askType(declared string) (t declaredType, err error) {
	opened, err := (&sqlite3.SQLiteDriver{}).Open(":memory:")
	if err != nil {
		return t, err
	}
	defer func() { err = errors.Join(err, opened.Close()) }()
	conn, _ := opened.(*sqlite3.SQLiteConn)
	column := "c"
	if declared != "" {
		column += " " + sql.Quote(declared)
	}
	if _, err := conn.Exec("CREATE TABLE t ("+column+")", nil); err != nil {
		return t, err
	}
	// The first SELECT gives the column its type, and the others' values stay as bound.
	args := make([]driver.NamedValue, len(samples))
	for i := range samples {
		args[i] = driver.NamedValue{Ordinal: i + 1, Value: asStored.apply(&samples[i], nil)}
	}
	rows, err := conn.QueryContext(context.Background(), "SELECT c FROM t"+strings.Repeat(" UNION ALL SELECT ?", len(args)), args)
	if err != nil {
		return t, err
	}
	defer func() { err = errors.Join(err, rows.Close()) }()
	if typed, ok := rows.(driver.RowsColumnTypeScanType); ok {
		t.scanType = typed.ColumnTypeScanType(0)
	}
	t.conversion, err = recognize(rows)
	return t, err
}

// recognize returns the conversion that turns the samples into the rows.
func recognize(rows driver.Rows) (conversion, error) {
	got := make([]driver.Value, len(samples))
	for i := range got {
		if err := rows.Next(got[i : i+1]); err != nil {
			return asUnknown, err
		}
	}
	for c := asStored; c < asUnknown; c++ {
		want := make([]driver.Value, len(samples))
		for i := range samples {
			want[i] = c.apply(&samples[i], nil)
		}
		if reflect.DeepEqual(got, want) {
			return c, nil
		}
	}
	return asUnknown, nil
}
