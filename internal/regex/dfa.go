package regex

import (
	"encoding/binary"
	"regexp/syntax"
	"slices"
)

// maxDFAMemory bounds a DFA, in bytes. A full one forgets all its states and
// goes on, so at worst each character costs a step of the NFA, as in Go's regexp.
const maxDFAMemory = 2 << 20

// state is where a row starts in the table, or one of three special values.
type state = int32

const (
	unbuilt state = -iota
	matched
	failed
)

// behind is as much of the last character as anchors and \b can see.
type behind uint8

const (
	nothingBehind behind = iota
	newlineBehind
	wordBehind
	otherBehind
	behinds
)

var exampleBehind = [behinds]rune{-1, '\n', 'a', ' '}

func behindOf(r rune) behind {
	switch {
	case r == '\n':
		return newlineBehind
	case syntax.IsWordChar(r):
		return wordBehind
	}
	return otherBehind
}

// dfa builds its states when a text first needs them. A state stands for the
// instructions at which the NFA's threads wait, and for what is behind them.
// Its name is the latter as a byte, then the former as sorted uint32s.
type dfa struct {
	re      *Regexp
	columns int32
	table   []state // table[s+c] follows state s on a character of column c
	names   []string
	states  map[string]state
	memory  int

	visited []bool
	pending []uint32 // the visited instructions, in order
	threads []uint32
	name    []byte
}

func (d *dfa) init(re *Regexp) {
	d.re, d.columns = re, int32(len(re.alphabet.examples))
	d.states, d.visited = map[string]state{}, make([]bool, len(re.prog.Inst))
	d.forget()
}

// forget leaves only the idle states, in which no thread waits. Row 0 is unused,
// since that number means unbuilt.
func (d *dfa) forget() {
	clear(d.states)
	d.table, d.names, d.memory = d.table[:0], d.names[:0], 0
	d.add("")
	for b := range behinds {
		d.add(string([]byte{byte(b)}))
	}
}

func (d *dfa) idle(b behind) state { return (1 + state(b)) * d.columns }

func (d *dfa) isIdle(s state) bool { return s < d.idle(behinds) }

func (d *dfa) add(name string) state {
	const overhead = 64
	s := state(len(d.table))
	d.table = append(d.table, make([]state, d.columns)...)
	d.names = append(d.names, name)
	d.states[name] = s
	d.memory += 4*int(d.columns) + len(name) + overhead
	return s
}

// next returns the state after a character. It may forget every other state.
func (d *dfa) next(s state, c column) state {
	if next := d.table[s+c]; next != unbuilt {
		return next
	}
	return d.build(s, c)
}

func (d *dfa) build(from state, c column) state {
	char := d.re.alphabet.examples[c]
	var next state
	switch {
	case d.step(d.names[from/d.columns], char):
		next = matched
	case c == endOfText, len(d.threads) == 0 && d.re.Shape.AtStart:
		next = failed
	default:
		d.nameThreads(behindOf(char))
		next = d.states[string(d.name)]
	}
	if next == unbuilt {
		if d.memory > maxDFAMemory {
			d.forget()
			return d.add(string(d.name))
		}
		next = d.add(string(d.name))
	}
	d.table[from+c] = next
	return next
}

func (d *dfa) nameThreads(b behind) {
	slices.Sort(d.threads)
	d.name = append(d.name[:0], byte(b))
	for _, pc := range slices.Compact(d.threads) {
		d.name = binary.LittleEndian.AppendUint32(d.name, pc)
	}
}

// step takes a state's threads, and a new one, over a character. It leaves the
// survivors in d.threads, and reports whether one matched before the character.
func (d *dfa) step(name string, char rune) (match bool) {
	holds := syntax.EmptyOpContext(exampleBehind[name[0]], char)
	d.threads, d.pending = d.threads[:0], d.pending[:0]
	d.visit(uint32(d.re.prog.Start))
	for i := 1; i < len(name); i += 4 {
		d.visit(binary.LittleEndian.Uint32([]byte(name[i : i+4])))
	}
	for i := 0; i < len(d.pending) && !match; i++ {
		match = d.follow(&d.re.prog.Inst[d.pending[i]], holds, char)
	}
	for _, pc := range d.pending {
		d.visited[pc] = false
	}
	return match
}

func (d *dfa) follow(inst *syntax.Inst, holds syntax.EmptyOp, char rune) (match bool) {
	switch inst.Op {
	case syntax.InstAlt, syntax.InstAltMatch:
		d.visit(inst.Out)
		d.visit(inst.Arg)
	case syntax.InstCapture, syntax.InstNop:
		d.visit(inst.Out)
	case syntax.InstEmptyWidth:
		if syntax.EmptyOp(inst.Arg)&^holds == 0 {
			d.visit(inst.Out)
		}
	case syntax.InstRune, syntax.InstRune1, syntax.InstRuneAny, syntax.InstRuneAnyNotNL:
		if inst.MatchRune(char) {
			d.threads = append(d.threads, inst.Out)
		}
	}
	return inst.Op == syntax.InstMatch
}

func (d *dfa) visit(pc uint32) {
	if !d.visited[pc] {
		d.visited[pc] = true
		d.pending = append(d.pending, pc)
	}
}
