package sql

// role is what a token does in an expression. Many of SQLite's keywords are
// also names, so a word's role depends on what precedes it.
type role uint8

const (
	boundary   role = iota // no expression at LIKE's level reaches across it
	operand                // a value, a name, a bracket, CASE or its END
	operator               // binds more tightly than LIKE
	comparison             // binds like LIKE
)

type syntaxToken struct {
	token
	role  role
	pair  int // for a bracket, CASE or END: where the other is; else the token's own place
	param int // a parameter's number
}

// syntax is a statement's tokens with their roles.
type syntax struct {
	text     string
	tokens   []syntaxToken
	depth    int // of the deepest bracket
	balanced bool
}

func newSyntax(text string) *syntax {
	c := classifier{syntax: &syntax{text: text, balanced: true}, frames: make([]frame, 1, 8)}
	c.tokens = make([]syntaxToken, 0, min(len(text)/3, 1024))
	var params paramNumbers
	for lex := newLexer(text); ; {
		t := syntaxToken{token: lex.next(), pair: len(c.tokens)}
		if t.kind == tokenEnd {
			break
		}
		if t.kind == tokenParam {
			t.param = params.number(t.text)
		}
		c.tokens = append(c.tokens, t)
	}
	for i := range c.tokens {
		c.tokens[i].role = c.classify(i)
	}
	c.balanced = c.balanced && len(c.frames) == 1
	return c.syntax
}

// at returns token i, or an end token when there is none.
func (s *syntax) at(i int) syntaxToken {
	if i < 0 || i >= len(s.tokens) {
		return syntaxToken{pair: i}
	}
	return s.tokens[i]
}

// after returns the place after token i and whatever it opens.
func (s *syntax) after(i int) int { return max(i, s.at(i).pair) + 1 }

// statement returns the tokens up to the closing semicolons.
func (s *syntax) statement() Expr {
	e := Expr{s, 0, len(s.tokens)}
	for !e.Empty() && s.at(e.from).is(";") {
		e.from++
	}
	for !e.Empty() && s.at(e.to-1).is(";") {
		e.to--
	}
	return e
}

// frame is the state inside one bracket or CASE.
type frame struct {
	open     int
	isCase   bool
	betweens int  // how many BETWEENs await their AND
	inSet    bool // in UPDATE's assignments
	assigns  bool // the next = is an assignment
}

type classifier struct {
	*syntax
	frames       []frame
	afterOperand bool
}

func (c *classifier) top() *frame { return &c.frames[len(c.frames)-1] }

func (c *classifier) classify(i int) role {
	after := c.afterOperand
	c.afterOperand = false
	switch t := c.tokens[i]; {
	case t.kind == tokenSymbol:
		return c.symbol(i, after)
	case t.kind == tokenWord && isReserved(t.text):
		return c.keyword(i, after)
	case after:
		return c.infix(i)
	case t.is("by") && c.at(i-1).isAny("order", "group"):
		return boundary
	}
	c.afterOperand = true
	return operand
}

func (c *classifier) symbol(i int, after bool) role {
	switch f := c.top(); c.tokens[i].text {
	case "(", "[":
		return c.open(i, false)
	case ")", "]":
		return c.close(i, false)
	case ";":
		f.inSet, f.assigns = false, false
		return boundary
	case ",":
		f.assigns = f.inSet
		return boundary
	case "=", "==", "!=", "<>":
		if f.assigns {
			f.assigns = false
			return boundary
		}
		return comparison
	case "*":
		if c.afterOperand = !after; !after {
			return operand
		}
	}
	if op := c.tokens[i].asOperator(); op != nil {
		return op.role
	}
	return operator
}

func (c *classifier) open(i int, isCase bool) role {
	c.frames = append(c.frames, frame{open: i, isCase: isCase})
	c.depth = max(c.depth, len(c.frames))
	return operand
}

func (c *classifier) close(i int, isCase bool) role {
	if f := c.top(); len(c.frames) > 1 && f.isCase == isCase && c.at(f.open).is("[") == c.at(i).is("]") {
		c.tokens[i].pair, c.tokens[f.open].pair = f.open, i
		c.frames = c.frames[:len(c.frames)-1]
	} else {
		c.balanced = false
	}
	c.afterOperand = true
	return operand
}

// infix classifies a name or literal that follows an operand.
func (c *classifier) infix(i int) role {
	switch t := c.tokens[i]; {
	case t.is("end") && c.top().isCase:
		return c.close(i, true)
	case t.isAny("like", "glob", "regexp", "match"), t.is("ilike") && c.startsOperand(i+1) && !c.isDeclared(i):
		return comparison
	case t.isAny("over", "filter") && c.at(i-1).is(")"):
		return operator
	}
	return boundary // an alias, or a keyword such as OFFSET
}

// isDeclared reports whether the name at i follows a keyword that is not
// reserved, and so has been taken for an operand.
func (c *classifier) isDeclared(i int) bool {
	switch keyword, before := c.at(i-1), c.at(i-2); {
	case keyword.isAny("view", "trigger"):
		return before.isAny("create", "temp", "temporary")
	case keyword.is("column"):
		return before.is("add")
	case keyword.is("with"):
		return c.at(i + 1).is("(")
	}
	return false
}

func (c *classifier) startsOperand(i int) bool {
	switch t := c.at(i); t.kind {
	case tokenWord:
		return !isReserved(t.text) && !isJoinWord(t.token) && !t.is("indexed") || t.isAny("null", "case", "exists")
	case tokenSymbol:
		return t.isAny("(", "-", "+", "~")
	default:
		return t.kind != tokenEnd
	}
}

func (c *classifier) keyword(i int, after bool) role {
	t, before, f := c.tokens[i], c.at(i-1), c.top()
	switch {
	case t.is("null"):
		c.afterOperand = true
		return operand
	case t.is("case"):
		return c.open(i, true)
	case t.isAny("collate", "exists"):
		return operator
	case t.isAny("isnull", "notnull"), t.is("not") && after:
		c.afterOperand = true
		return comparison
	case t.is("between"):
		f.betweens++
		return comparison
	case t.is("and") && f.betweens > 0:
		f.betweens--
		return comparison
	case t.isAny("is", "in", "escape"), t.is("not") && before.is("is"),
		t.is("distinct") && before.role == comparison, t.is("from") && before.is("distinct") && before.role == comparison:
		return comparison
	case t.isAny("set", "from", "where", "returning", "on"):
		f.inSet = t.is("set")
		f.assigns = f.inSet
	}
	return boundary
}

func isJoinWord(t token) bool {
	return t.isAny("join", "left", "inner", "cross", "natural", "right", "full", "outer")
}
