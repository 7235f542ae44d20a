package sql

import (
	"strconv"
	"strings"
)

// Kind says what a statement may do to the database.
type Kind uint8

// The kinds of statement.
const (
	Other       Kind = iota // nothing that concerns an index
	Read                    // SELECT or VALUES
	Write                   // INSERT, REPLACE, UPDATE or DELETE
	Transaction             // COMMIT, ROLLBACK or RELEASE
	Schema                  // CREATE, ALTER, DROP, REINDEX or ANALYZE
	Vacuum                  // VACUUM
	Setting                 // PRAGMA, ATTACH or DETACH
)

// Statement is one statement of a script, with what a single pass over its
// tokens can tell. Most statements need no closer reading.
type Statement struct {
	Text   string
	Kind   Kind
	Params int // how many arguments it takes

	Blank       bool // it has nothing but comments and semicolons
	Explain     bool // it starts with EXPLAIN QUERY PLAN
	Opcodes     bool // it starts with a bare EXPLAIN
	Trailing    bool // a comment or a further semicolon follows its semicolon
	HasILike    bool // it has the word ILIKE, perhaps as a name
	HasOperator bool // it has one of those that TranslateOperators translates
	Searches    bool // it has LIKE, GLOB, ILIKE or text_match, or is Hinted
	Hinted      bool // it needs an index: it has INDEXED or text_rank
	HasSource   bool // it may read a table

	// Form is equal for statements that differ only in their literals.
	Form uint64

	finished bool
}

// Next cuts the first statement from a script. What follows the last statement
// stays with it, because go-sqlite3's results depend on it.
func Next(script string) (first Statement, rest string) {
	lex := newLexer(script)
	s := scriptScanner{Statement: Statement{Blank: true}}
	for !s.finished {
		t := lex.next()
		if t.kind == tokenEnd {
			break
		}
		s.add(t)
	}
	s.Params = s.params.count
	end := lex.pos
	tail := strings.TrimSpace(lex.text[end:]) // as go-sqlite3 does, with Unicode's spaces
	lex = newLexer(tail)
	t := lex.next()
	for t.is(";") {
		t = lex.next()
	}
	if t.kind != tokenEnd {
		s.Text = script[:end]
		return s.Statement, tail
	}
	if s.Text, s.Trailing = script, tail != ""; !s.Trailing && s.finished {
		s.Text = script[:end]
	}
	return s.Statement, ""
}

// Split returns the statements of a script, each with its semicolon.
func Split(script string) []string {
	var statements []string
	for lex := newLexer(script); lex.next().kind != tokenEnd; lex = newLexer(script) {
		var s Statement
		s, script = Next(script)
		statements = append(statements, s.Text)
	}
	return statements
}

// Complete reports whether text ends in a finished statement.
func Complete(text string) bool {
	for {
		s, rest := Next(text)
		if rest == "" {
			lex := newLexer(text + "\n;") // A comment that is still open takes this in.
			last := token{}
			for t := lex.next(); t.kind != tokenEnd; t = lex.next() {
				last = t
			}
			return s.finished && last.start > len(text)
		}
		text = rest
	}
}

type scriptScanner struct {
	Statement
	params     paramNumbers
	lead       int // tokens since the statement's first keyword
	creates    bool
	inTrigger  bool
	inWith     bool
	depth      int
	last, prev token
}

func (s *scriptScanner) add(t token) {
	switch t.kind {
	case tokenParam:
		s.params.number(t.text)
	case tokenWord:
		s.addWord(t)
	case tokenSymbol:
		s.addSymbol(t)
	}
	s.addToForm(t)
	s.prev, s.last, s.Blank = s.last, t, s.Blank && t.is(";")
}

// addToForm hashes in the manner of FNV-1a.
func (s *scriptScanner) addToForm(t token) {
	const prime = 0x100000001b3
	s.Form = (s.Form ^ uint64(t.kind)) * prime
	if t.kind == tokenString || t.kind == tokenLiteral {
		return
	}
	for i := range len(t.text) {
		s.Form = (s.Form ^ uint64(t.text[i])) * prime
	}
}

func (s *scriptScanner) addSymbol(t token) {
	switch t.text {
	case "(":
		s.depth++
	case ")":
		s.depth--
	case ";":
		s.finished = !s.Blank && (!s.inTrigger || s.last.is("end") && s.prev.is(";"))
	default:
		s.HasOperator = s.HasOperator || t.asOperator() != nil
	}
}

func (s *scriptScanner) addWord(t token) {
	switch {
	case s.lead == 0 && t.is("explain"):
		s.Opcodes = true
		return
	case s.lead == 0 && s.Opcodes && t.is("query"):
		return
	case s.lead == 0 && s.Opcodes && t.is("plan"):
		s.Explain, s.Opcodes = true, false
		return
	case s.lead == 0:
		s.Kind, s.inWith, s.creates = kindOf(t), t.is("with"), t.is("create")
	case s.inWith && s.depth == 0 && s.last.is(")") && kindOf(t) != Other:
		s.Kind, s.inWith = kindOf(t), false
	case s.creates && t.is("trigger") && s.lead <= 2 && s.last.isAny("create", "temp", "temporary"):
		s.inTrigger = true
	}
	s.lead++
	s.noteWord(t)
}

func (s *scriptScanner) noteWord(t token) {
	switch lowerByte(t.text[0]) {
	case 'i':
		s.HasILike = s.HasILike || t.is("ilike")
		s.Hinted = s.Hinted || t.is("indexed")
		s.Searches = s.Searches || s.HasILike || s.Hinted
	case 'l', 'g':
		s.Searches = s.Searches || t.isAny("like", "glob")
	case 't':
		s.Hinted = s.Hinted || t.is(TextRankFunction)
		s.Searches = s.Searches || s.Hinted || t.is(TextMatchFunction)
	case 'f', 'w':
		s.HasSource = s.HasSource || t.isAny("from", "where")
	}
}

func kindOf(t token) Kind {
	switch {
	case t.isAny("select", "values"):
		return Read
	case t.isAny("insert", "update", "delete", "replace"):
		return Write
	case t.isAny("commit", "end", "rollback", "release"):
		return Transaction
	case t.isAny("create", "alter", "drop", "reindex", "analyze"):
		return Schema
	case t.is("vacuum"):
		return Vacuum
	case t.isAny("pragma", "attach", "detach"):
		return Setting
	}
	return Other
}

// paramNumbers gives parameters the numbers that SQLite gives them.
type paramNumbers struct {
	count int
	named map[string]int
}

func (p *paramNumbers) number(text string) int {
	if text == "?" {
		p.count++
		return p.count
	}
	if text[0] == '?' {
		n, _ := strconv.ParseInt(text[1:], 10, 32) // SQLite rejects one that is out of range.
		p.count = max(p.count, int(n))
		return int(n)
	}
	if p.named[text] == 0 {
		if p.named == nil {
			p.named = map[string]int{}
		}
		p.count++
		p.named[text] = p.count
	}
	return p.named[text]
}
