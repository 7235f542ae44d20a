package plan

import (
	"errors"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/biscuitsql/biscuitsql/internal/joint"
	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/internal/value"
	"github.com/biscuitsql/biscuitsql/sql"
)

// piece is an operand of ||, concat() or concat_ws().
type piece struct {
	sql.Expr
	dropsNext bool // see joint.Piece
}

// maxPieces bounds the work of laying a pattern over the pieces.
const maxPieces = 16

// splitJoinedText searches each piece of a concatenation for the parts of the pattern
// that it may hold. Package joint has the reason. A NULL piece makes the whole NULL,
// or counts as empty, and neither needs a search.
func (t *translator) splitJoinedText(term *sql.Condition, negated bool) (*Predicate, bool) {
	if !t.canSplit(term, negated) {
		return nil, false
	}
	subject, casing := t.uncased(term.Subject)
	pieces := t.piecesOf(subject)
	if len(pieces) < 2 || len(pieces) > maxPieces {
		return nil, false
	}
	return t.searchPieces(term, pieces, casing), false
}

// widenTrimmed searches the key for the literal that the pattern needs in trim(key),
// which is a part of it.
func (t *translator) widenTrimmed(term *sql.Condition, negated bool) (*Predicate, bool) {
	if negated || !term.Op.ReadsText() {
		return nil, false
	}
	subject, casing := t.uncased(term.Subject)
	call := sql.ParseOperand(subject)
	// Trimming other characters may cut one of invalid text in two.
	if !t.isCall(call, 1, "trim", "ltrim", "rtrim") || len(call.Args) > 1 && !isASCIILiteral(call.Args[1]) {
		return nil, false
	}
	switch {
	case term.Op == sql.Contains:
		return t.implied(term.With(casing.around(call.Args[0])))
	case t.canSplit(term, negated):
		return t.searchPieces(term, []piece{{Expr: call.Args[0]}}, casing), false
	}
	return nil, false
}

func (t *translator) canSplit(term *sql.Condition, negated bool) bool {
	// In UTF-16, a blob of odd length shifts every character after it.
	return term.Op.IsPattern() && !negated && t.allConstant(term.Values) && t.schema.TermSettings().UTF8
}

func isASCIILiteral(e sql.Expr) bool {
	text, ok := e.Literal()
	return ok && text != "" && !strings.ContainsFunc(text, func(c rune) bool { return c >= utf8.RuneSelf })
}

func (p *planner) piecesOf(e sql.Expr) (pieces []piece) {
	switch o := sql.ParseOperand(e); {
	case o.Is(sql.Binary, "||"), p.isCall(o, 2, "concat"):
		for _, arg := range o.Args {
			pieces = append(pieces, p.piecesOf(arg)...)
		}
		return pieces
	case p.isCall(o, 3, "concat_ws") && p.isConstant(o.Args[0]):
		for _, arg := range o.Args[1 : len(o.Args)-1] {
			pieces = append(pieces, piece{arg, true}, piece{Expr: o.Args[0]})
		}
		return append(pieces, piece{Expr: o.Args[len(o.Args)-1]})
	}
	return []piece{{Expr: e}}
}

// joinedText is a pattern on some pieces, before the arguments are known.
type joinedText struct {
	syntax   joint.Syntax
	operands method.Constants // the pattern and any escape
	pieces   []piece
	// known has the text of each constant piece. For any other, args has the place
	// of its search among the predicate's Args.
	known []method.Constants
	args  []int
	// splits are the places of the searches for joint.SplitCharacter.
	splits []int
}

var syntaxes = map[sql.Op]joint.Syntax{sql.Like: joint.Like, sql.ILike: joint.ILike, sql.Glob: joint.Glob}

func (t *translator) searchPieces(term *sql.Condition, pieces []piece, casing casing) *Predicate {
	param, operand := t.spareParameter()
	j := &joinedText{syntax: syntaxes[term.Op], operands: t.constants(method.AsText, term.Values...), pieces: pieces}
	j.known, j.args = make([]method.Constants, len(pieces)), make([]int, len(pieces))
	var searches []*sql.Condition
	search := func(op sql.Op, subject sql.Expr) int {
		searches = append(searches, &sql.Condition{Op: op, Term: term.Term, Subject: subject, Values: []sql.Expr{operand}})
		return len(searches) - 1
	}
	for i, piece := range pieces {
		if t.isConstant(piece.Expr) {
			j.known[i] = t.constants(method.AsText, piece.Expr)
			continue
		}
		j.args[i] = search(term.Op, casing.around(piece.Expr))
		if i > 0 && !isASCIILiteral(pieces[i-1].Expr) {
			j.splits = append(j.splits, search(sql.Glob, piece.Expr))
		}
	}
	args, _ := t.branches(searches, false)
	if args == nil {
		return nil
	}
	return labelled(&Predicate{Choices: j.choices, Param: param, Args: args}, term)
}

var errBadPattern = errors.New("the pattern or its escape is not valid")

func (j *joinedText) choices(b method.Binder) ([]Choice, error) {
	pattern, err := j.pattern(b)
	if err != nil {
		return nil, err
	}
	pieces, err := j.bindPieces(b)
	if err != nil {
		return nil, err
	}
	var choices []Choice
	for _, way := range joint.Ways(pattern, pieces) {
		var choice Choice
		for _, fragment := range way {
			choice = append(choice, Assignment{j.args[fragment.Piece], value.String(fragment.Pattern)})
		}
		choices = append(choices, choice)
	}
	if len(j.splits) > 0 && pattern.MayMatchSplit() {
		for _, arg := range j.splits {
			choices = append(choices, Choice{{arg, value.String(joint.SplitCharacter)}})
		}
	}
	return choices, nil
}

// pattern fails wherever SQLite would, so that SQLite gets to.
func (j *joinedText) pattern(b method.Binder) (joint.Pattern, error) {
	operands, err := j.operands(b)
	if err != nil {
		return joint.Pattern{}, err
	}
	pattern := joint.Pattern{Syntax: j.syntax, Text: operands[0].String()}
	if len(pattern.Text) > b.PatternLimit() {
		return pattern, errBadPattern
	}
	if len(operands) > 1 {
		escape := []rune(operands[1].String())
		if len(escape) != 1 || slices.Contains([]rune{0, utf8.RuneError}, escape[0]) || escape[0] >= 0xfffe {
			return pattern, errBadPattern
		}
		pattern.Escape = escape[0]
	}
	return pattern, nil
}

func (j *joinedText) bindPieces(b method.Binder) ([]joint.Piece, error) {
	pieces := make([]joint.Piece, len(j.pieces))
	for i, known := range j.known {
		pieces[i].DropsNext = j.pieces[i].dropsNext
		if known == nil {
			continue
		}
		text, err := known(b)
		if err != nil {
			return nil, err
		}
		pieces[i].Known, pieces[i].Text = true, text[0].String()
	}
	return pieces, nil
}
