package catalog

import (
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/biscuitsql/biscuitsql/sql"
)

// Statement returns the CREATE INDEX that makes the index on a table.
func (index *Index) Statement(table string) string {
	keys := slices.Clone(index.Keys)
	for i, class := range index.Classes {
		if class != "" {
			keys[i] += " " + class
		}
	}
	name := sql.Spell(index.Name)
	if sql.SameName(name, "concurrently") {
		name = sql.Quote(name)
	}
	statement := "CREATE INDEX " + name + " ON " + sql.Spell(table) + " USING " + index.Method + " (" + strings.Join(keys, ", ") + ")"
	if len(index.Options) > 0 {
		statement += " WITH (" + index.optionList() + ")"
	}
	if index.Where != "" {
		statement += " WHERE " + index.Where
	}
	return statement
}

var number = regexp.MustCompile(`^-?[0-9]+(\.[0-9]+)?$`)

func (index *Index) optionList() string {
	var options []string
	for _, name := range slices.Sorted(maps.Keys(index.Options)) {
		value := index.Options[name]
		if !number.MatchString(value) {
			value = "'" + strings.ReplaceAll(value, "'", "''") + "'"
		}
		options = append(options, name+" = "+value)
	}
	return strings.Join(options, ", ")
}
