package script

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	sqltext "github.com/biscuitsql/biscuitsql/sql"
)

// maxParams is SQLite's limit for a parameter's number.
const maxParams = 32766

// A Binder hands out the values from the command line to the statements of one script.
// Each ? takes the next of Args, ?N takes the Nth, and :name, @name and $name take Named[name].
type Binder struct {
	Args  []string
	Named map[string]string

	next int
	used map[string]bool // by number or name
}

// A Binding is the values for one statement.
type Binding struct {
	Values []any          // by SQLite's numbers, less one
	At     map[int]string // by the offset of each parameter in the statement
}

// Bind finds a value for each parameter of the script's next statement.
func (b *Binder) Bind(s Statement) (Binding, error) {
	binding := Binding{At: map[int]string{}}
	numbers := map[string]int{}
	for t := range sqltext.Tokens(string(s)) {
		if !t.IsParam() {
			continue
		}
		value, err := b.valueOf(t.Text())
		if err != nil {
			return Binding{}, err
		}
		n := numberOf(t.Text(), numbers, len(binding.Values))
		if n > maxParams {
			return Binding{}, fmt.Errorf("the statement has more than the limit of %d parameters", maxParams)
		}
		for len(binding.Values) < n {
			binding.Values = append(binding.Values, nil)
		}
		if old := binding.Values[n-1]; old != nil && old != typed(value) {
			return Binding{}, fmt.Errorf("%s has the number of an earlier parameter: use only names, or only numbers", t.Text())
		}
		binding.Values[n-1], binding.At[t.Start()] = typed(value), value
	}
	return binding, nil
}

// numberOf numbers a parameter as SQLite does.
func numberOf(param string, named map[string]int, highest int) int {
	if param == "?" {
		return highest + 1
	}
	if param[0] == '?' {
		n, _ := strconv.Atoi(param[1:]) // valueOf has checked it
		return n
	}
	if named[param] == 0 {
		named[param] = highest + 1
	}
	return named[param]
}

func (b *Binder) valueOf(param string) (string, error) {
	if b.used == nil {
		b.used = map[string]bool{}
	}
	name := param[1:]
	if param[0] != '?' {
		value, found := b.Named[name]
		if !found {
			return "", fmt.Errorf("no value for %s: give one with biscuit query --param %s=VALUE", param, name)
		}
		b.used[":"+name] = true
		return value, nil
	}
	if name == "" {
		b.next++
		name = strconv.Itoa(b.next)
	}
	n, err := strconv.Atoi(name)
	if err != nil || n < 1 || n > len(b.Args) {
		return "", fmt.Errorf("no value for parameter %s: give one with biscuit query --arg VALUE", name)
	}
	b.used[strconv.Itoa(n)] = true
	return b.Args[n-1], nil
}

// CheckAllUsed reports a value that no statement has taken.
func (b *Binder) CheckAllUsed() error {
	for i, value := range b.Args {
		if !b.used[strconv.Itoa(i+1)] {
			return fmt.Errorf("the SQL has no ? for --arg %q", value)
		}
	}
	for _, name := range slices.Sorted(maps.Keys(b.Named)) {
		if !b.used[":"+name] {
			return fmt.Errorf("the SQL has no :%s for --param %s", name, name)
		}
	}
	return nil
}

// typed makes a number of a value only if SQLite would write that number the same
// way, so that a comparison with a TEXT column still sees what was typed.
func typed(value string) any {
	const exactDigits = 15
	if n, err := strconv.ParseInt(value, 10, 64); err == nil && strconv.FormatInt(n, 10) == value {
		return n
	}
	f, err := strconv.ParseFloat(value, 64)
	isFraction := strings.Contains(value, ".") && !strings.Contains(value, "e")
	if err == nil && isFraction && strconv.FormatFloat(f, 'g', exactDigits, 64) == value {
		return f
	}
	return value
}
