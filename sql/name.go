package sql

import "strings"

// Quote returns name as a quoted identifier.
func Quote(name string) string {
	return `"` + strings.ReplaceAll(name, `"`, `""`) + `"`
}

// SameName compares names as SQLite does, ignoring the case of ASCII letters.
func SameName(a, b string) bool {
	if len(a) != len(b) {
		return false
	}
	for i := range len(a) {
		if lowerByte(a[i]) != lowerByte(b[i]) {
			return false
		}
	}
	return true
}

// Fold returns the one spelling that all of a name's spellings share.
func Fold(name string) string {
	for i := range len(name) {
		if lowerByte(name[i]) == name[i] {
			continue
		}
		folded := []byte(name)
		for j := i; j < len(folded); j++ {
			folded[j] = lowerByte(folded[j])
		}
		return string(folded)
	}
	return name
}

func lowerByte(c byte) byte {
	if 'A' <= c && c <= 'Z' {
		return c | 0x20
	}
	return c
}

// reserved holds the keywords that SQLite never accepts as a bare name.
var reserved = WordSet(`add all alter and as autoincrement between case check collate commit
	constraint create default deferrable delete distinct drop else escape except exists foreign
	from group having in index insert intersect into is isnull join limit not nothing notnull null
	on or order primary references returning select set table then to transaction union unique
	update using values when where`)

func isReserved(word string) bool {
	var folded [len("autoincrement")]byte
	if len(word) > len(folded) {
		return false
	}
	for i := range len(word) {
		folded[i] = lowerByte(word[i])
	}
	return reserved[string(folded[:len(word)])]
}

// WordSet returns the set of the words in a text.
func WordSet(words string) map[string]bool {
	set := map[string]bool{}
	for _, word := range strings.Fields(words) {
		set[word] = true
	}
	return set
}

// Spell returns name as an identifier, quoted unless it is plainly safe bare.
func Spell(name string) string {
	safe := name != "" && spanOf(name, 0, isNameByte) == len(name) && !isDigit(name[0]) && name[0] != '$' &&
		!isReserved(name) && !contextual[Fold(name)]
	if safe {
		return name
	}
	return Quote(name)
}

// contextual holds the other words that mean something at the start of an operand.
var contextual = WordSet(`cast raise true false current_date current_time current_timestamp with
	cross full inner left natural outer right indexed`)
