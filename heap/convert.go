package heap

import (
	"database/sql"
	"database/sql/driver"
	"reflect"
	"strings"
	"time"
	"unsafe"

	"github.com/mattn/go-sqlite3"

	"github.com/biscuitsql/biscuitsql/internal/value"
)

// This file gives values the Go types that go-sqlite3 gives them. The driver's
// tests compare the two for every declared type.

type conversion uint8

const (
	asStored conversion = iota
	asTime
	asBool
)

func conversionOf(declared string) conversion {
	switch strings.ToLower(declared) {
	case "date", "datetime", "timestamp":
		return asTime
	case "boolean":
		return asBool
	}
	return asStored
}

func (c conversion) apply(v *value.Value, location *time.Location) driver.Value {
	switch {
	case c == asTime && (v.Type == value.Integer || v.Type == value.Text):
		if location == nil {
			return timeOf(v)
		}
		return timeOf(v).In(location)
	case v.Type == value.Text:
		return string(v.Bytes)
	case v.Type == value.Integer && c == asBool:
		return v.Int > 0
	case v.Type == value.Integer:
		return v.Int
	case v.Type == value.Real:
		return v.Float()
	case v.Type == value.Blob:
		return append([]byte{}, v.Bytes...)
	}
	return nil
}

func timeOf(v *value.Value) time.Time {
	if v.Type == value.Integer {
		const mostSeconds = 1e12 // A larger number counts milliseconds.
		if -mostSeconds <= v.Int && v.Int <= mostSeconds {
			return time.Unix(v.Int, 0).UTC()
		}
		return time.Unix(0, v.Int*int64(time.Millisecond)).UTC()
	}
	text := strings.TrimSuffix(v.String(), "Z")
	for _, layout := range sqlite3.SQLiteTimestampFormats {
		if t, err := time.ParseInLocation(layout, text, time.UTC); err == nil {
			return t
		}
	}
	return time.Time{}
}

func scanType(declared string) reflect.Type {
	switch t := strings.ToUpper(declared); {
	case strings.Contains(t, "INT"):
		return reflect.TypeFor[sql.NullInt64]()
	case t == "TEXT", t == "CLOB", strings.Contains(t, "CHAR"):
		return reflect.TypeFor[sql.NullString]()
	case t == "BLOB":
		return reflect.TypeFor[sql.RawBytes]()
	case t == "REAL", t == "FLOAT", t == "NUMERIC", strings.Contains(t, "DOUBLE"), strings.Contains(t, "DECIMAL"):
		return reflect.TypeFor[sql.NullFloat64]()
	case conversionOf(t) == asTime:
		return reflect.TypeFor[sql.NullTime]()
	case t == "BOOLEAN":
		return reflect.TypeFor[sql.NullBool]()
	}
	return reflect.TypeFor[*any]()
}

// Argument converts an argument as go-sqlite3 does when it binds one. It
// reports false for what go-sqlite3 or SQLite would reject. The value shares
// the argument's memory, which must not be changed.
func Argument(arg driver.Value) (value.Value, bool) {
	const maxLength = 1_000_000_000
	switch arg := arg.(type) {
	case nil:
		return value.Value{}, true
	case string:
		return value.Value{Type: value.Text, Bytes: unsafe.Slice(unsafe.StringData(arg), len(arg))}, len(arg) <= maxLength
	case int64:
		return value.Int(arg), true
	case float64:
		return value.Float(arg), true
	case bool:
		if arg {
			return value.Int(1), true
		}
		return value.Int(0), true
	case []byte:
		if arg == nil {
			return value.Value{}, true
		}
		return value.Value{Type: value.Blob, Bytes: arg}, len(arg) <= maxLength
	case time.Time:
		return value.String(arg.Format(sqlite3.SQLiteTimestampFormats[0])), true
	}
	return value.Value{}, false
}
