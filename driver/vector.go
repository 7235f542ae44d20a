package driver

import (
	"database/sql/driver"
	"fmt"
	"reflect"

	"github.com/biscuitsql/biscuitsql/internal/vector"
)

// Vector is a []float32 that can also be scanned into, from a blob or from text, and
// that an ORM takes for one value. It is stored as a blob, and nil as NULL.
type Vector []float32

// Value implements driver.Valuer.
func (v Vector) Value() (driver.Value, error) {
	if v == nil {
		return nil, nil
	}
	return []byte(vector.Of(v)), nil
}

// Scan implements sql.Scanner.
func (v *Vector) Scan(src any) (err error) {
	var read vector.Vector
	switch src := src.(type) {
	case nil:
		*v = nil
		return nil
	case []byte:
		read, err = vector.FromBlob(src)
	case string:
		read, err = vector.Parse(nil, []byte(src))
	default:
		err = fmt.Errorf("a %T is not a vector", src)
	}
	if err == nil {
		*v = read.Elements()
	}
	return err
}

// GormDataType gives GORM the column's type.
func (Vector) GormDataType() string { return "blob" }

// bindVector turns a slice of float32, which go-sqlite3 would refuse, into a blob.
// A type that has its own Value method is left to that.
func bindVector(arg *driver.NamedValue) (bound bool) {
	if _, ok := arg.Value.(driver.Valuer); ok {
		return false
	}
	slice := reflect.ValueOf(arg.Value)
	if slice.Kind() != reflect.Slice || slice.Type().Elem() != reflect.TypeFor[float32]() {
		return false
	}
	elements, _ := reflect.TypeAssert[Vector](slice.Convert(reflect.TypeFor[Vector]()))
	arg.Value, _ = elements.Value() // It cannot fail.
	return true
}
