package records

import (
	"bytes"
	"database/sql"
	"encoding/json"
	"fmt"
	"strings"
)

// jsonObjects makes a row of each object. Each key is a column, in order of first appearance.
type jsonObjects struct {
	format     string
	nextObject func() (line, error)
	names      []string
	taken      nameSet
	column     map[string]int // by key
	values     []sql.NullString
	rows       int
	nested     string // a key of the first row that holds an array of objects
}

type member struct {
	key   string
	value sql.NullString
}

func newJSONObjects(format string, nextObject func() (line, error)) *jsonObjects {
	return &jsonObjects{format: format, nextObject: nextObject, taken: nameSet{}, column: map[string]int{}}
}

func (j *jsonObjects) columns() []string { return j.names }

func (j *jsonObjects) describe() string { return j.format }

func (j *jsonObjects) notes() []string {
	if j.rows != 1 || j.nested == "" {
		return nil
	}
	return []string{fmt.Sprintf("The only row has an array of objects under %.40q: "+
		"to make rows of those, pipe the file through jq '.[%.40q]'.", j.nested, j.nested)}
}

func (j *jsonObjects) next() (Row, error) {
	for {
		l, err := j.nextObject()
		if err != nil {
			return Row{}, err
		}
		members, err := parseObject(l)
		if err != nil {
			return Row{}, err
		}
		if len(members) > 0 {
			return j.row(l.number, members)
		}
	}
}

func (j *jsonObjects) row(number int, members []member) (Row, error) {
	clear(j.values)
	j.rows++
	for _, m := range members {
		i := j.columnOf(m.key)
		if i >= maxColumns {
			return Row{}, tooManyColumns(number)
		}
		j.values[i] = m.value
		if j.rows == 1 && strings.HasPrefix(m.value.String, "[{") {
			j.nested = m.key
		}
	}
	return Row{Line: number, Values: j.values}, nil
}

func (j *jsonObjects) columnOf(key string) int {
	i, ok := j.column[key]
	if !ok {
		i = len(j.names)
		j.column[key] = i
		j.names = append(j.names, j.taken.add(tidyName(key), i))
		j.values = append(j.values, sql.NullString{})
	}
	return i
}

// parseObject walks the tokens, because a map would lose the keys' order and hide a repeated key.
func parseObject(l line) ([]member, error) {
	object := []byte(strings.TrimSpace(l.text))
	if object[0] != '{' {
		return nil, badRowAt(l.number, "%.40q is not a JSON object", object)
	}
	if !json.Valid(object) {
		return nil, badRowAt(l.number, "broken JSON: %w", json.Unmarshal(object, new(json.RawMessage)))
	}
	dec := json.NewDecoder(bytes.NewReader(object))
	if _, err := dec.Token(); err != nil {
		return nil, err
	}
	var members []member
	for seen := map[string]bool{}; dec.More(); {
		m, err := parseMember(dec)
		switch {
		case err != nil:
			return nil, badRowAt(l.number, "%w", err)
		case seen[m.key]:
			return nil, badRowAt(l.number, "the key %.40q appears twice", m.key)
		case len(members) == maxColumns:
			return nil, badRow{tooManyColumns(l.number)}
		}
		seen[m.key] = true
		members = append(members, m)
	}
	return members, nil
}

func parseMember(dec *json.Decoder) (member, error) {
	token, err := dec.Token()
	if err != nil {
		return member{}, err
	}
	key, _ := token.(string) // the object is valid, so this is a string
	var raw json.RawMessage
	if err := dec.Decode(&raw); err != nil {
		return member{}, err
	}
	value, err := jsonText(raw)
	return member{key, value}, err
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
