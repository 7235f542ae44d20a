package records

import (
	"bytes"
	"database/sql"
	"encoding/json"
	"errors"
	"fmt"
	"strings"
)

// jsonLines reads one object a line. Each key is a column, in order of first appearance.
type jsonLines struct {
	lines  *lineReader
	names  []string
	taken  nameSet
	column map[string]int // by key
	seenOn []int          // by column: the last line that had the key
	values []sql.NullString
}

func newJSONLines(lines *lineReader) *jsonLines {
	return &jsonLines{lines: lines, taken: nameSet{}, column: map[string]int{}}
}

func (j *jsonLines) columns() []string { return j.names }

func (*jsonLines) describe() string { return "JSON Lines" }

func (j *jsonLines) next() (Row, error) {
	for {
		l, err := j.lines.nextFilled()
		if err != nil {
			return Row{}, err
		}
		keys, err := j.parse(l)
		if err != nil {
			return Row{}, errorAt(l.number, "%w", err)
		}
		if keys > 0 {
			return Row{Line: l.number, Values: j.values}, nil
		}
	}
}

// parse walks the tokens, because a map would lose the keys' order and hide a repeated key.
func (j *jsonLines) parse(l line) (keys int, err error) {
	object := strings.TrimSpace(l.text)
	if err := checkObject(object); err != nil {
		return 0, err
	}
	clear(j.values)
	dec := json.NewDecoder(strings.NewReader(object))
	if _, err := dec.Token(); err != nil {
		return 0, err
	}
	for ; dec.More(); keys++ {
		if err := j.parseMember(dec, l.number); err != nil {
			return 0, err
		}
	}
	return keys, nil
}

func checkObject(s string) error {
	switch {
	case s[0] == '[':
		return errors.New("a JSON array, not an object: write one object a line, as jq -c '.[]' does")
	case s == "{":
		return errors.New("the object spans several lines: write one object a line, as jq -c . does")
	case s[0] != '{':
		return fmt.Errorf("%.40q is not a JSON object", s)
	}
	if err := json.Unmarshal([]byte(s), new(json.RawMessage)); err != nil {
		return fmt.Errorf("broken JSON: %w", err)
	}
	return nil
}

func (j *jsonLines) parseMember(dec *json.Decoder, number int) error {
	token, err := dec.Token()
	if err != nil {
		return err
	}
	key, _ := token.(string) // the object is valid, so this is a string
	i := j.columnOf(key)
	if j.seenOn[i] == number {
		return fmt.Errorf("the key %q appears twice", key)
	}
	j.seenOn[i] = number
	var raw json.RawMessage
	if err := dec.Decode(&raw); err != nil {
		return err
	}
	j.values[i], err = jsonText(raw)
	return err
}

func (j *jsonLines) columnOf(key string) int {
	i, ok := j.column[key]
	if !ok {
		i = len(j.names)
		j.column[key] = i
		j.names = append(j.names, j.taken.add(tidyName(key), i))
		j.seenOn = append(j.seenOn, 0)
		j.values = append(j.values, sql.NullString{})
	}
	return i
}

// jsonText unquotes a string, and keeps any other value as it was written, less its spacing.
func jsonText(raw json.RawMessage) (sql.NullString, error) {
	switch raw[0] {
	case 'n':
		return sql.NullString{}, nil
	case '"':
		var s string
		err := json.Unmarshal(raw, &s)
		return text(s), err
	default:
		var compact bytes.Buffer
		err := json.Compact(&compact, raw)
		return text(compact.String()), err
	}
}
