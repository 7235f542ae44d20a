// Package coltype finds the type that fits all the values of a column, and
// converts text to it. A value counts as a number only if storing it as one loses
// no digit, so 007, 08E100 and a 20-digit account number are text.
package coltype

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

// Type is a column's declared type.
type Type string

// The types. SQLite stores a Boolean as 0 or 1.
const (
	Text    Type = "TEXT"
	Integer Type = "INTEGER"
	Real    Type = "REAL"
	Boolean Type = "BOOLEAN"

	// Numeric is any other type under which SQLite converts numbers, such as DECIMAL or DATE.
	Numeric Type = "NUMERIC"
)

// Parse reads the name of a type that a user may ask for.
func Parse(name string) (Type, error) {
	switch strings.ToUpper(name) {
	case "TEXT":
		return Text, nil
	case "INTEGER", "INT":
		return Integer, nil
	case "REAL", "FLOAT", "DOUBLE":
		return Real, nil
	case "BOOLEAN", "BOOL":
		return Boolean, nil
	default:
		return "", fmt.Errorf("unknown type %q: choose from TEXT, INTEGER, REAL and BOOLEAN", name)
	}
}

// Declared classifies the type of an existing column, by SQLite's rules of affinity.
func Declared(declared string) Type {
	declared = strings.ToUpper(declared)
	has := func(parts ...string) bool {
		for _, part := range parts {
			if strings.Contains(declared, part) {
				return true
			}
		}
		return false
	}
	switch {
	case has("INT"):
		return Integer
	case has("CHAR", "CLOB", "TEXT", "BLOB"), declared == "", declared == "ANY":
		return Text
	case has("REAL", "FLOA", "DOUB"):
		return Real
	case has("BOOL"):
		return Boolean
	default:
		return Numeric
	}
}

// decimal is wider than what Guess takes for a number: the user has asked for the type.
var decimal = regexp.MustCompile(`^[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?$`)

// Convert returns what to store for a cell, and whether the cell is of the type.
// An empty cell is NULL in any column but a Text one.
func (t Type) Convert(cell string) (value any, fits bool) {
	if t == Text {
		return cell, true
	}
	s := strings.TrimSpace(cell)
	switch {
	case s == "":
		return nil, true
	case t == Numeric:
		return cell, true
	case t == Boolean && (s == "1" || strings.EqualFold(s, "true")):
		return int64(1), true
	case t == Boolean && (s == "0" || strings.EqualFold(s, "false")):
		return int64(0), true
	case t == Integer:
		if n, err := strconv.ParseInt(s, 10, 64); err == nil {
			return n, true
		}
	case t == Real && decimal.MatchString(s):
		if f, err := strconv.ParseFloat(s, 64); err == nil {
			return f, true
		}
	}
	return cell, false
}

// FromText returns the SQL that converts a column of text, all of whose values are of the type.
func (t Type) FromText(column string) string {
	switch t {
	case Text:
		return column
	case Boolean:
		return fmt.Sprintf("lower(nullif(trim(%s), '')) = 'true'", column)
	default:
		return fmt.Sprintf("CAST(nullif(trim(%s), '') AS %s)", column, t)
	}
}
