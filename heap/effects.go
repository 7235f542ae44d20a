package heap

import (
	"slices"
	"strings"

	"github.com/biscuitsql/biscuitsql/internal/value"
	"github.com/biscuitsql/biscuitsql/sql"
)

// Effects is what running a statement may do besides give rows. It is read from
// the program that SQLite compiles, so it covers views, generated columns and
// every spelling. Whatever is not on a list here may do anything.
//
// The zero value allows nothing.
type Effects struct {
	// Repeatable says that nobody can tell a second run from the first alone.
	Repeatable bool
	// Pure says that it may also be stopped at any step, or stepped by another
	// goroutine. FTS is repeatable but not pure: it runs statements of its own, and
	// stopping one that writes rolls back the transaction.
	Pure bool
	// Deterministic says that it is repeatable, with the same rows in one snapshot.
	Deterministic bool
	// Fallible says that it has a function that rejects some text or number.
	Fallible bool
}

// readOpcodes only compute, read, or write to a statement's own temporary tables,
// since no cursor on a real table is opened for writing without OpenWrite.
var readOpcodes = sql.WordSet(`Abortable Add AddImm Affinity And BeginSubrtn BitAnd BitNot BitOr Blob Cast Close
	ClrSubtype CollSeq Column ColumnsUsed Compare Concat Copy Count CursorHint DecrJumpZero DeferredSeek Delete Divide
	ElseEq EndCoroutine Eq Explain Filter FilterAdd FinishSeek Found Ge GetSubtype Gosub Goto Gt Halt HaltIfNull IdxDelete
	IdxGE IdxGT IdxInsert IdxLE IdxLT IdxRowid If IfEmpty IfNoHope IfNot IfNotOpen IfNotZero IfNullRow IfPos
	IfSizeBetween IfSmaller Init InitCoroutine Insert Int64 IntCopy Integer IsNull IsTrue IsType Jump Last Le Lt
	MakeRecord Move Multiply MustBeInt Ne NewRowid Next NoConflict Noop Not NotExists NotFound NotNull Null NullRow
	Offset OffsetLimit Once OpenAutoindex OpenDup OpenEphemeral OpenPseudo OpenRead Or Permutation Prev Real
	RealAffinity ReleaseReg Remainder ReopenIdx ResetSorter ResultRow Return Rewind RowData RowSetAdd RowSetRead
	RowSetTest Rowid SCopy SeekEnd SeekGE SeekGT SeekHit SeekLE SeekLT SeekRowid SeekScan Sequence SequenceTest
	SetSubtype ShiftLeft ShiftRight SoftNull Sort SorterCompare SorterData SorterInsert SorterNext SorterOpen
	SorterSort Stale String String8 Subtract TableLock TypeCheck VColumn VFilter VInitIn VNext Variable Yield ZeroOrNull`)

var callOpcodes = sql.WordSet("Function PureFunc AggStep AggStep1 AggInverse AggValue AggFinal")

// These virtual tables are SQLite's own.
var (
	pureTables        = []string{"json_each", "json_tree", "jsonb_each", "jsonb_tree"}
	repeatableModules = []string{"fts3", "fts4", "fts5", "rtree", "rtree_i32"}
	// FTS registers these for itself, so they look like the application's.
	ftsFunctions = []string{"match", "snippet", "offsets", "matchinfo", "bm25", "highlight"}
)

// Effects compiles a SELECT. One that SQLite rejects allows nothing.
func (c *Conn) Effects(text string) Effects {
	statement := sql.ParseExpr(text)
	e := Effects{Repeatable: true, Pure: true, Deterministic: true}
	var tables, foreign []string
	err := c.eachOpcode(statement.Text(), func(opcode string, row []value.Value) {
		switch {
		case readOpcodes[opcode], opcode == "Transaction" && row[3].Int == 0:
		case opcode == "Function" && strings.HasPrefix(row[5].String(), "_biscuit_exact("): // It guards a score's rowid.
		case opcode == "VOpen":
			tables = append(tables, row[5].String())
		case callOpcodes[opcode]:
			name, _, _ := strings.Cut(sql.Fold(row[5].String()), "(")
			if !e.addCall(name, c.Trust(name)) {
				foreign = append(foreign, name)
			}
		default:
			e.Repeatable = false
		}
	})
	if len(tables) > 0 {
		c.addTables(&e, tables, statement)
	}
	usesFTS := !e.Pure
	isUnknown := func(name string) bool { return !usesFTS || !slices.Contains(ftsFunctions, name) }
	if err != nil || !e.Repeatable || slices.ContainsFunc(foreign, isUnknown) {
		return Effects{}
	}
	return e
}

// walkOpcodes read more of a table than one row.
var walkOpcodes = sql.WordSet("Count Next Prev VNext")

// IsLookUp reports whether a SELECT only seeks rows by their keys, and calls no function.
func (c *Conn) IsLookUp(text string) bool {
	is := true
	err := c.eachOpcode(sql.ParseExpr(text).Text(), func(opcode string, _ []value.Value) {
		is = is && !walkOpcodes[opcode] && (readOpcodes[opcode] || opcode == "Transaction")
	})
	return err == nil && is
}

func (c *Conn) eachOpcode(text string, each func(opcode string, row []value.Value)) error {
	return c.QueryOnce("EXPLAIN "+text, nil, func(row []value.Value) error {
		each(row[1].String(), row)
		return nil
	})
}

// addCall reports false for a function of which nothing is known.
func (e *Effects) addCall(name string, trust Trust) bool {
	e.Deterministic = e.Deterministic && trust != Harmless
	e.Fallible = e.Fallible || strings.HasPrefix(name, "json") || strings.HasPrefix(name, "->") || name == "abs" || name == "sum"
	return trust > Foreign
}

// addTables accounts for the virtual tables that a program opens. It has only
// their addresses, so it compares those with the known tables that the text names.
func (c *Conn) addTables(e *Effects, addresses []string, statement sql.Expr) {
	pure, repeatable := c.knownTables(statement)
	for _, address := range addresses {
		switch {
		case slices.Contains(pure, address):
			e.Fallible = true
		case slices.Contains(repeatable, address):
			e.Pure = false
		default:
			e.Repeatable = false
		}
	}
}

func (c *Conn) knownTables(statement sql.Expr) (pure, repeatable []string) {
	names := slices.DeleteFunc(slices.Clone(pureTables), func(name string) bool { return statement.Mentions(name) == 0 })
	for _, schema := range c.Schemas() {
		if !c.isReading(schema) && schema != "temp" {
			continue // Reading its schema would start a snapshot.
		}
		objects, _, _ := c.ObjectsAfter(schema, BeforeAll) // Without them, no table is known.
		for _, o := range objects {
			names = slices.DeleteFunc(names, func(name string) bool { return sql.SameName(name, o.Name) })
			if o.Type == "table" && o.Root == 0 && statement.Mentions(o.Name) > 0 && slices.Contains(repeatableModules, sql.ModuleOf(o.SQL)) {
				repeatable = append(repeatable, c.addressOf(Qualified(schema, o.Name))...)
			}
		}
	}
	for _, name := range names {
		pure = append(pure, c.addressOf("main."+name)...)
	}
	return pure, repeatable
}

func (c *Conn) addressOf(table string) (addresses []string) {
	// A table that cannot be compiled has none.
	_ = c.eachOpcode("SELECT 1 FROM "+table, func(opcode string, row []value.Value) {
		if opcode == "VOpen" {
			addresses = append(addresses, row[5].String())
		}
	})
	return addresses
}
