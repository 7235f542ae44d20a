package heap

// #include "bridge.h"
import "C"

import (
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

// Trust returns what can be assumed of the function with a folded name.
func (c *Conn) Trust(name string) Trust {
	if c.functions == nil {
		functions := map[string]Trust{}
		err := c.QueryOnce("PRAGMA function_list", nil, func(row []value.Value) error {
			name := sql.Fold(row[0].String())
			trust := trustOf(name, row[1].Int != 0, row[2].String() == "s", row[5].Int)
			if known, ok := functions[name]; ok {
				trust = min(known, trust)
			}
			functions[name] = trust
			return nil
		})
		if err != nil || len(functions) == 0 {
			return Foreign
		}
		c.functions = functions
	}
	return c.functions[name]
}

// trustOf tells SQLite's and the engine's functions from replacements by their
// flags: go-sqlite3 never marks a function innocuous, and the like() that
// PRAGMA case_sensitive_like installs is innocuous but not deterministic.
func trustOf(name string, builtIn, scalar bool, flags int64) Trust {
	deterministic, innocuous := flags&C.SQLITE_DETERMINISTIC != 0, flags&C.SQLITE_INNOCUOUS != 0
	switch name {
	case "like":
		if builtIn || innocuous && !deterministic {
			return Steady
		}
	case sql.ILikeFunction:
		if innocuous {
			return Steady
		}
	case "unaccent":
		if innocuous {
			return Pure
		}
	case "date", "time", "datetime", "julianday", "unixepoch", "strftime", "timediff":
		deterministic = false // They can read the clock.
	}
	switch {
	case !builtIn:
		return Foreign
	case !scalar:
		return Aggregate
	case deterministic:
		return Pure
	}
	return Harmless
}
