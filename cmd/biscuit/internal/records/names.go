package records

import (
	"fmt"
	"strings"

	sqltext "github.com/biscuitsql/biscuitsql/sql"
)

// UniqueNames makes column names of header cells. White space is tidied, a blank
// cell becomes column_N, and a repeated name gets the first free suffix from _2 on.
func UniqueNames(cells []string) []string {
	names := make([]string, len(cells))
	taken := nameSet{}
	// Names that are fine go first, so that a made-up one never displaces them.
	for i, cell := range cells {
		if name := tidyName(cell); name != "" && !taken[sqltext.Fold(name)] {
			names[i] = taken.add(name, i)
		}
	}
	for i, cell := range cells {
		if names[i] == "" {
			names[i] = taken.add(tidyName(cell), i)
		}
	}
	return names
}

func tidyName(cell string) string {
	return strings.Join(strings.Fields(strings.ReplaceAll(cell, "\x00", " ")), " ")
}

// nameSet holds folded names.
type nameSet map[string]bool

// add takes and returns a free name for the column at index i.
func (s nameSet) add(base string, i int) string {
	if base == "" {
		base = fmt.Sprintf("column_%d", i+1)
	}
	name := base
	for n := 2; s[sqltext.Fold(name)]; n++ {
		name = fmt.Sprintf("%s_%d", base, n)
	}
	s[sqltext.Fold(name)] = true
	return name
}
