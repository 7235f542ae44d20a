package jsondoc

import (
	"errors"
	"strconv"
	"strings"

	"github.com/biscuitsql/biscuitsql/internal/value"
)

// Path leads from a node to one inside it.
type Path []Step

// Step picks a member by its key, or an element by its index.
type Step struct {
	IsElement bool
	Key       string
	// Index counts back from the array's length if FromEnd is set.
	Index   int
	FromEnd bool
}

// ErrPath reports a path that is wrong, or has an escape.
var ErrPath = errors.New("the JSON path is not a plain one")

// ParsePath reads the argument of json_extract() or json_each().
func ParsePath(v value.Value) (path Path, err error) {
	text, ok := strings.CutPrefix(v.String(), "$")
	if !ok || v.Type != value.Text || !isPlainText(v.Bytes) || strings.Contains(text, `\`) {
		return nil, ErrPath
	}
	for text != "" {
		var step Step
		step, text, ok = cutStep(text)
		if !ok {
			return nil, ErrPath
		}
		path = append(path, step)
	}
	return path, nil
}

// ParseOperand reads the right side of -> or ->>, which may also be one key or index.
func ParseOperand(v value.Value) (Path, error) {
	switch text := v.String(); {
	case v.Type == value.Integer && v.Int < 0:
		v = value.String("$[#" + strconv.FormatInt(v.Int, 10) + "]")
	case v.Type == value.Integer:
		v = value.String("$[" + strconv.FormatInt(v.Int, 10) + "]")
	case v.Type != value.Text, text == "", text[0] == '$':
	case len(text) >= len("[0]") && text[0] == '[' && text[len(text)-1] == ']':
		v = value.String("$" + text)
	default:
		v = value.String(`$."` + text + `"`)
	}
	return ParsePath(v)
}

func cutStep(text string) (step Step, rest string, ok bool) {
	if quoted, isQuoted := strings.CutPrefix(text, `."`); isQuoted {
		step.Key, rest, ok = strings.Cut(quoted, `"`)
		return step, rest, ok
	}
	if text[0] == '.' {
		end := 1 + strings.IndexAny(text[1:]+".", ".[")
		return Step{Key: text[1:end]}, text[end:], end > 1
	}
	index, rest, closed := strings.Cut(text[1:], "]")
	if index == "#" {
		index = "#-0"
	}
	index, step.FromEnd = strings.CutPrefix(index, "#-")
	n, err := strconv.ParseUint(index, 10, 31)
	step.IsElement, step.Index = true, int(n)
	return step, rest, text[0] == '[' && closed && err == nil
}

// Find returns the place of the node that a path leads to from the root. Of repeated
// keys it takes the first, as SQLite does.
func (d Document) Find(path Path) (place int, ok bool) {
	for _, step := range path {
		place, ok = d.follow(place, step)
		if !ok {
			return 0, false
		}
	}
	return place, len(d) > 0
}

func (d Document) follow(from int, step Step) (place int, ok bool) {
	if from >= len(d) || step.IsElement != (d[from].Kind == Array) {
		return 0, false
	}
	before := step.Index
	if step.FromEnd {
		before = d.Len(from) - step.Index
	}
	for child := range d.Children(from) {
		if step.IsElement && before == 0 || !step.IsElement && string(d[child].Key) == step.Key {
			return child, true
		}
		before--
	}
	return 0, false
}
