package heap

import (
	"database/sql/driver"
	"strings"
	"time"
	"unsafe"

	"github.com/mattn/go-sqlite3"

	"github.com/biscuitsql/biscuitsql/internal/value"
)

// conversion is what go-sqlite3 does to the values of a column. Which one it
// applies is learnt from go-sqlite3 itself: see declared.go.
type conversion uint8

const (
	asStored conversion = iota
	asTime
	asBool
	// asUnknown is something that the linked go-sqlite3 does and this package cannot.
	asUnknown
)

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
