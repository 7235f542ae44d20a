package heap

// #include "bridge.h"
import "C"

import (
	"runtime/cgo"
	"slices"
	"strings"

	"github.com/mattn/go-sqlite3"

	"github.com/biscuitsql/biscuitsql/internal/value"
	"github.com/biscuitsql/biscuitsql/sql"
)

// Trust is what can be assumed of a function on this connection.
type Trust uint8

// Each level allows more than the one before.
const (
	// Unknown is not a function. It may be a keyword or a table before a bracket.
	Unknown Trust = iota
	// Foreign is the application's, and may do anything.
	Foreign
	// Aggregate has no effect, and may be an aggregate or a window function.
	Aggregate
	// Harmless has no effect, but its result may vary.
	Harmless
	// Steady gives one result for its arguments while the generation lasts.
	Steady
	// Pure gives one result for its arguments on every connection.
	Pure
)

// Function is an SQL function that Go implements.
type Function struct {
	Name             string
	MinArgs, MaxArgs int
	// Trust is what holds until it is replaced. From Steady up, it may stand in a schema.
	Trust Trust
	// Typed says that Run gets each argument with its own type. Otherwise it gets NULL
	// or Text, with Int set too for an integer.
	Typed bool
	// Run's arguments, at most eight, are valid only during the call.
	Run func(args []value.Value) (value.Value, error)
}

type function struct {
	Function
	args     [C.BISCUIT_MAX_ARGUMENTS]value.Value
	replaced bool
}

// AddFunction registers a function, unless an extension has taken its name.
func (c *Conn) AddFunction(f Function) error {
	if taken, err := c.hasFunction(f.Name); taken || err != nil {
		return err
	}
	flags := 0
	if f.Trust >= Steady {
		flags = C.SQLITE_DETERMINISTIC | C.SQLITE_INNOCUOUS
	}
	typed := 0
	if f.Typed {
		typed = 1
	}
	c.added[f.Name] = &function{Function: f}
	return c.check(C.biscuit_add_function(c.db, cString(f.Name), C.int(flags), C.int(typed), C.uintptr_t(cgo.NewHandle(c.added[f.Name]))))
}

// hasFunction asks the compiler, which is far quicker than listing every function.
func (c *Conn) hasFunction(name string) (bool, error) {
	s, err := c.Prepare("SELECT " + name + "(0)")
	s.Close()
	switch {
	case err == nil:
		return true, nil
	case Code(err) != sqlite3.ErrError:
		return false, err
	}
	return !strings.HasPrefix(err.Error(), "no such function"), nil
}

// Trust returns what can be assumed of the function with a folded name.
func (c *Conn) Trust(name string) Trust {
	if c.functions == nil {
		functions, err := c.listFunctions()
		if err != nil || len(functions) == 0 {
			return Foreign
		}
		c.functions = functions
	}
	return c.functions[name]
}

// VariesByConnection reports whether a function follows this connection's settings, or
// has taken the place of one that other connections have.
func (c *Conn) VariesByConnection(name string) bool {
	trust := c.Trust(name)
	return trust == Steady || trust == Foreign && (c.builtIn[name] || c.added[name] != nil)
}

// listFunctions gives a name the least trust of the functions that have it.
func (c *Conn) listFunctions() (map[string]Trust, error) {
	functions := map[string]Trust{}
	c.builtIn = map[string]bool{}
	return functions, c.QueryOnce("PRAGMA function_list", nil, func(row []value.Value) error {
		name := sql.Fold(row[0].String())
		c.builtIn[name] = c.builtIn[name] || row[1].Int != 0
		known, overloaded := functions[name]
		trust := trustOf(name, row[1].Int != 0, row[2].String() == "s", row[5].Int)
		if ours := c.added[name]; ours != nil && !ours.replaced && !overloaded {
			trust = ours.Trust
		}
		if overloaded {
			trust = min(known, trust)
		}
		functions[name] = trust
		return nil
	})
}

func trustOf(name string, builtIn, scalar bool, flags int64) Trust {
	deterministic, innocuous := flags&C.SQLITE_DETERMINISTIC != 0, flags&C.SQLITE_INNOCUOUS != 0
	// go-sqlite3 never marks a function innocuous, and the like() that PRAGMA
	// case_sensitive_like installs is innocuous but not deterministic.
	isSQLitesLike := name == "like" && (builtIn || innocuous && !deterministic)
	switch {
	case isSQLitesLike:
		return Steady
	case !builtIn, flags&C.SQLITE_DIRECTONLY != 0: // SQLite so marks what has effects.
		return Foreign
	case !scalar:
		return Aggregate
	case deterministic && !slices.Contains(readsClock, name):
		return Pure
	}
	return Harmless
}

var readsClock = []string{"date", "time", "datetime", "julianday", "unixepoch", "strftime", "timediff"}
