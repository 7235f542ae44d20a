package screens

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
)

// A draw is what one user types: the source of a statement's arguments.
type draw struct {
	*mailbox
	frequency       frequency
	term, otherTerm int // indexes of two words
	row             int // a row of the large tables, counted from 0
}

func (m *mailbox) draw(rng *rand.Rand, f frequency, n int) draw {
	return draw{m, f, m.search(rng, f, n), m.search(rng, f, n+1), rng.IntN(m.rows)}
}

// An argument is the value of one parameter.
type argument func(draw) any

func word(d draw) any         { return d.words[d.term] }
func otherWord(d draw) any    { return d.words[d.otherTerm] }
func pattern(d draw) any      { return "%" + d.words[d.term] + "%" }
func otherPattern(d draw) any { return "%" + d.words[d.otherTerm] + "%" }
func patternList(d draw) any  { return fmt.Sprintf("[%q, %q]", pattern(d), otherPattern(d)) }
func termID(d draw) any       { return d.term + 1 }
func otherTermID(d draw) any  { return d.otherTerm + 1 }
func rowID(d draw) any        { return d.row + 1 }
func ownerID(d draw) any      { return d.row/rowsPerOwner + 1 }
func personID(d draw) any     { return d.row/rowsPerPerson + 1 }
func state(d draw) any        { return []string{"open", "closed", "held", "spam"}[d.row%4] }
func capitalised(d draw) any  { return strings.ToUpper(d.words[d.term][:1]) + d.words[d.term][1:] }

// holes is the word with every other letter left open, which is costly to search for.
func holes(d draw) any {
	letters := []byte(d.words[d.term])
	for i := 1; i < len(letters); i += 2 {
		letters[i] = '_'
	}
	return "%" + string(letters) + "%"
}

// acrossNames spans the joint of first || ' ' || last.
func acrossNames(d draw) any {
	return d.across(" ", func(i int) (string, string) { return d.first[i], d.last[i] })
}

// acrossPath spans the joint of dir.path || '/' || file.name.
func acrossPath(d draw) any {
	return d.across("/", func(i int) (string, string) { return d.paths[d.dirOf(i)], d.fileNames[i] })
}

// across is a pattern for the words on both sides of a joint. For a rare one it
// takes the next row in which neither word is common.
func (d draw) across(joint string, sides func(row int) (left, right string)) string {
	before, after := d.words[d.term], d.words[d.otherTerm]
	for step := 0; d.frequency == rare && step < d.rows; step++ {
		left, right := sides((d.row + step) % d.rows)
		before = strings.ToLower(left[strings.LastIndex(left, " ")+1:])
		after, _, _ = strings.Cut(strings.ToLower(right), " ")
		if !slices.Contains(commonWords, before) && !slices.Contains(commonWords, after) {
			break
		}
	}
	return "%" + before + joint + after + "%"
}
