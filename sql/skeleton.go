package sql

import (
	"strconv"
	"strings"
)

// maxOperands bounds the size of a skeleton.
const maxOperands = 1024

// skeleton is a condition in the small language that SQLite and MySQL read
// alike: AND, OR, NOT, brackets, and terms with one comparison each. Whatever
// binds more tightly is a placeholder, and a term with several comparisons is
// opaque, because the two dialects rank those differently.
type skeleton struct {
	text     strings.Builder
	operands []Expr // by placeholder number
	terms    []Expr // the term that each operand is in
}

func (k *skeleton) addCondition(e Expr) {
	for !e.Empty() {
		if t := e.first(); t.role == boundary && t.isAny("and", "or", "not") {
			k.text.WriteString(t.text + " ")
			e = e.skip(1)
			continue
		}
		end := e.findWord("and", "or")
		k.addTerm(e.slice(e.from, end))
		e = e.slice(end, e.to)
	}
}

func (k *skeleton) addTerm(term Expr) {
	if inner := term.unbracketed(); inner != term {
		k.text.WriteString("(")
		k.addCondition(inner)
		k.text.WriteString(") ")
		return
	}
	words, operands := splitTerm(term)
	words, operands = regroup(words, operands)
	form, known := forms[words]
	if name, args, ok := term.Call(); ok && name == ILikeFunction && (len(args) == 2 || len(args) == 3) {
		form, operands = "ilike(?"+strings.Repeat(", ?", len(args)-1)+")", args
	} else if !known || strings.HasSuffix(words, "in ?") && !operands[1].isBracketed() {
		form, operands = "opaque(?)", []Expr{term}
	}
	k.add(form, term, operands...)
}

// add writes a form with a placeholder for each ?.
func (k *skeleton) add(form string, term Expr, operands ...Expr) {
	for _, operand := range operands {
		before, after, _ := strings.Cut(form, "?")
		k.text.WriteString(before + ":v" + strconv.Itoa(len(k.operands)))
		k.operands, k.terms, form = append(k.operands, operand), append(k.terms, term), after
	}
	k.text.WriteString(form + " ")
}

// regroup finds the comparison in two kinds of term. In "a < b" it binds more tightly
// than splitTerm looks, and in "s LIKE ? = 1" the pattern's match is the left side.
func regroup(words string, operands []Expr) (string, []Expr) {
	if words == "?" {
		sides, operators := operands[0].splitAt("<", "<=", ">", ">=")
		if len(operators) == 1 {
			return "? " + operators[0] + " ?", sides
		}
	}
	for _, last := range []string{" = ?", " <> ?", " is ?"} {
		match, found := strings.CutSuffix(words, last)
		if found && forms[match] != "" && (strings.Contains(match, "like") || strings.Contains(match, "glob")) {
			first, n := operands[0], len(operands)
			return "?" + last, []Expr{{first.syntax, first.from, operands[n-2].to}, operands[n-1]}
		}
	}
	return words, operands
}

func (e Expr) isList() bool { return e.isBracketed() && !e.inside(e.from).isSelect() }

// forms maps each term that an index may answer to its spelling for vitess.
var forms = map[string]string{
	"?":                        "?",
	"? like ?":                 "? like ?",
	"? not like ?":             "? not like ?",
	"? like ? escape ?":        "? like ? escape ?",
	"? not like ? escape ?":    "? not like ? escape ?",
	"? glob ?":                 "? regexp ?",
	"? not glob ?":             "? not regexp ?",
	"? regexp ?":               "? regexp ?",
	"? not regexp ?":           "? not regexp ?",
	"? < ?":                    "? < ?",
	"? <= ?":                   "? <= ?",
	"? > ?":                    "? > ?",
	"? >= ?":                   "? >= ?",
	"? between ? and ?":        "? between ? and ?",
	"? not between ? and ?":    "? not between ? and ?",
	"? = ?":                    "? = ?",
	"? == ?":                   "? = ?",
	"? <> ?":                   "? <> ?",
	"? != ?":                   "? <> ?",
	"? in ?":                   "? in (?)",
	"? not in ?":               "? not in (?)",
	"? isnull":                 "? is null",
	"? notnull":                "? is not null",
	"? not null":               "? is not null",
	"? is ?":                   "? <=> ?",
	"? is not ?":               "not ? <=> ?",
	"? is not distinct from ?": "? <=> ?",
	"? is distinct from ?":     "not ? <=> ?",
}

// splitTerm returns a term's operators, with a ? for each operand.
func splitTerm(term Expr) (string, []Expr) {
	var words []string
	var operands []Expr
	for i := term.from; i < term.to; {
		end := min(term.syntax.operandEnd(i), term.to)
		if end == i || end == i+1 && term.at(i).is("null") && len(words) == 2 && words[1] == "not" {
			words = append(words, Fold(term.at(i).text))
			i++
			continue
		}
		words, operands = append(words, "?"), append(operands, term.slice(i, end))
		i = end
	}
	return strings.Join(words, " "), operands
}
