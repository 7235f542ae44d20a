package method

import (
	"golang.org/x/text/language"

	"github.com/biscuitsql/biscuitsql/internal/value"
	"github.com/biscuitsql/biscuitsql/sql"
)

// Scope tells a column what the expressions of a statement mean.
type Scope interface {
	// Key returns which of the column's keys an expression is.
	Key(e sql.Expr) (key int, ok bool)
	// IsConstant reports whether an expression has one value throughout an execution.
	IsConstant(e sql.Expr) bool
	// Constants prepares such expressions for a Binder.
	Constants(to Conversion, exprs ...sql.Expr) Constants
	// IsStandard reports whether a function is still SQLite's or the driver's. If
	// the application has replaced it, EXPLAIN QUERY PLAN gives that as the reason.
	IsStandard(function string) bool
	Settings() *Settings
}

// Constants gives the values of expressions in one execution.
type Constants func(Binder) ([]value.Value, error)

// Binder is one execution's arguments.
type Binder interface {
	Host
	// Argument returns the value of a parameter, by its number.
	Argument(number int) value.Value
	// Evaluate has SQLite compute one value. With no args, it binds the statement's.
	Evaluate(query string, args ...value.Value) (value.Value, error)
}

// Conversion is what SQLite does to a constant before it uses it.
type Conversion uint8

// The conversions.
const (
	// Unconverted leaves a value as it is.
	Unconverted Conversion = iota
	// AsText is CAST AS TEXT, which is how a function such as like() reads an argument.
	AsText
	// ForText and ForNumber precede a comparison with a column of that affinity.
	ForText
	ForNumber
)

// For returns the conversion that precedes a comparison with a column.
func For(affinity value.Affinity) Conversion {
	switch affinity {
	case value.NoAffinity:
		return Unconverted
	case value.TextAffinity:
		return ForText
	}
	return ForNumber
}

// Settings are a connection's, where they bear on what a term means.
type Settings struct {
	CaseSensitiveLike bool
	// MatchesBlobs is false in a SQLite built with SQLITE_LIKE_DOESNT_MATCH_BLOBS.
	MatchesBlobs bool
	UTF8         bool
	// Version is SQLite's, as a number such as 3054001.
	Version int
	// OwnNocase says that the application has replaced NOCASE.
	OwnNocase bool
}

// KnowsCollation reports whether a collation of SQLite's still means what it did.
func (s *Settings) KnowsCollation(collation string) bool {
	return !s.OwnNocase || collation != "nocase"
}

// Host is the connection that a function or a search runs on.
type Host interface {
	// Locale is the DSN's _ilike_locale.
	Locale() language.Tag
	// PatternLimit returns the longest pattern, in bytes, that LIKE accepts.
	PatternLimit() int
}

// Function is an SQL function whose result depends on its arguments alone. It is
// left out where the application or an extension has one of that name.
type Function struct {
	Name             string
	MinArgs, MaxArgs int
	// Local says that the result also depends on the Host, so no index may store it.
	Local bool
	// Typed says that Run gets each argument with its own type. Otherwise it gets NULL
	// or Text, with Int set too for an integer.
	Typed bool
	// Run's arguments, at most eight, are valid only during the call.
	Run func(args []value.Value) (value.Value, error)
}
