package render

import (
	"bufio"
	"bytes"
	"encoding/json"
	"fmt"
	"io"

	"github.com/biscuitsql/biscuitsql/cmd/biscuit/internal/records"
)

// jsonWriter writes an array with one object a line, keys in the columns' order.
type jsonWriter struct {
	out      *bufio.Writer
	keys     []string
	line     bytes.Buffer
	encoder  *json.Encoder // writes to line
	started  bool
	terminal bool
}

func newJSON(w io.Writer, o Options, columns []string) *jsonWriter {
	// A join repeats names, and most readers of JSON would keep only the last.
	j := &jsonWriter{out: bufio.NewWriter(w), keys: records.UniqueNames(columns), terminal: o.Terminal}
	j.encoder = json.NewEncoder(&j.line)
	j.encoder.SetEscapeHTML(false)
	return j
}

func (j *jsonWriter) Row(values []any) error {
	j.line.Reset()
	if j.started {
		j.line.WriteString(",\n")
	} else {
		j.line.WriteString("[\n")
	}
	j.started = true
	before := "{"
	for i, v := range values {
		if err := j.encode(before, j.keys[i]); err != nil {
			return err
		}
		if err := j.encode(":", jsonValue(v)); err != nil {
			return err
		}
		before = ","
	}
	j.line.WriteByte('}')
	if j.terminal {
		// encoding/json leaves DEL, the C1 controls and the marks of direction as they are.
		_, err := j.out.WriteString(spellOut(j.line.String(), func(r rune) string { return fmt.Sprintf(`\u%04x`, r) }))
		return err
	}
	_, err := j.line.WriteTo(j.out)
	return err
}

func (j *jsonWriter) encode(before string, v any) error {
	j.line.WriteString(before)
	if err := j.encoder.Encode(v); err != nil {
		return err
	}
	j.line.Truncate(j.line.Len() - len("\n"))
	return nil
}

func jsonValue(value any) any {
	switch value.(type) {
	case float64:
		return json.Number(plain(value))
	case []byte:
		return plain(value)
	default:
		return value
	}
}

func (j *jsonWriter) Close() error {
	end := "[]\n"
	if j.started {
		end = "\n]\n"
	}
	if _, err := j.out.WriteString(end); err != nil {
		return err
	}
	return j.out.Flush()
}
