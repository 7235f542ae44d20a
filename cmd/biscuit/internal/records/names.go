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
		if name := tidyName(cell); name != "" && !taken.has(name) {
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

// nameSet maps each folded name to the last suffix that was tried for it.
type nameSet map[string]int

func (s nameSet) has(name string) bool { return s[sqltext.Fold(name)] > 0 }

// add takes and returns a free name for the column at index i.
func (s nameSet) add(base string, i int) string {
	if base == "" {
		base = fmt.Sprintf("column_%d", i+1)
	}
	name, key := base, sqltext.Fold(base)
	for s.has(name) {
		s[key]++
		name = fmt.Sprintf("%s_%d", base, s[key])
	}
	s[sqltext.Fold(name)] = 1
	return name
}
