package heap

import (
	"slices"

	"github.com/biscuitsql/biscuitsql/internal/value"
	"github.com/biscuitsql/biscuitsql/sql"
)

// pragma lists what one of the PRAGMAs that describe a table or an index gives.
// Running one reads the database. In a transaction that has not yet done so, that
// could make its first write fail, so there it is only compiled.
func (c *Conn) pragma(schema, pragma, of string) ([][]value.Value, error) {
	text := "PRAGMA " + sql.Quote(schema) + "." + pragma + "(" + sql.Quote(of) + ")"
	if !c.isReading(schema) {
		if rows, ok := c.compiledRows(text); ok {
			return rows, nil
		}
	}
	var rows [][]value.Value
	err := c.QueryOnce(text, nil, func(row []value.Value) error {
		kept := slices.Clone(row)
		for i := range kept {
			kept[i].Bytes = slices.Clone(kept[i].Bytes)
		}
		rows = append(rows, kept)
		return nil
	})
	return rows, err
}

// compiledRows gives the rows of a PRAGMA without running it. SQLite answers from
// its own copy of the schema as it compiles, so the program only loads constants
// into registers, and returns them. It reports false for any other program.
func (c *Conn) compiledRows(pragma string) (rows [][]value.Value, ok bool) {
	registers := map[int64]value.Value{}
	ok = true
	err := c.eachOpcode(pragma, func(opcode string, instruction []value.Value) {
		p1, p2, p4 := instruction[2].Int, instruction[3].Int, instruction[5]
		switch opcode {
		case "Init", "Expire", "Transaction", "Goto", "Halt":
		case "Integer":
			registers[p2] = value.Int(p1)
		case "String8":
			registers[p2] = value.String(p4.String())
		case "Null":
			delete(registers, p2)
		case "ResultRow":
			row := make([]value.Value, p2)
			for i := range row {
				row[i] = registers[p1+int64(i)]
			}
			rows = append(rows, row)
		default:
			ok = false
		}
	})
	return rows, ok && err == nil
}
