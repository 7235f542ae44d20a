package coltype

import (
	"regexp"
	"strconv"
	"strings"
)

// exactInReal is the size up to which a REAL holds every integer.
const exactInReal = 1 << 53

var (
	// An exponent needs a point or a sign beside it, since 12E45 is more often a code.
	fraction = regexp.MustCompile(`^-?((0|[1-9]\d*)?\.\d+([eE][-+]?\d+)?|[1-9]\d*[eE][-+]\d+)$`)

	// thousands matches what is a whole number in much of Europe.
	thousands = regexp.MustCompile(`^-?[1-9]\d{0,2}\.\d{3}$`)
)

// A Guess gathers what the values of one column have been. The zero value has seen none.
type Guess struct {
	text, booleans, integers, hugeIntegers, fractions bool

	maybeThousands string // a fraction such as 1.234
	surelyDecimal  bool   // some fraction is not of that form
}

// Add takes one more cell into account. An empty one says nothing.
func (g *Guess) Add(cell string) {
	if g.text {
		return
	}
	s := strings.Trim(cell, " ")
	n, isInteger := plainInteger(s)
	switch {
	case s == "":
	case isInteger:
		g.integers = true
		g.hugeIntegers = g.hugeIntegers || n > exactInReal || n < -exactInReal
	case isPlainFraction(s):
		g.addFraction(s)
	case strings.EqualFold(s, "true"), strings.EqualFold(s, "false"):
		g.booleans = true
	default:
		g.text = true
	}
}

func (g *Guess) addFraction(s string) {
	g.fractions = true
	switch {
	case g.surelyDecimal:
	case thousands.MatchString(s):
		g.maybeThousands = strings.Clone(s)
	default:
		g.maybeThousands, g.surelyDecimal = "", true
	}
}

// Type returns the type of all the cells so far.
func (g *Guess) Type() Type {
	numbers := g.integers || g.fractions
	switch {
	case g.text, g.booleans && numbers, g.fractions && g.hugeIntegers:
		return Text
	case g.booleans:
		return Boolean
	case g.fractions:
		return Real
	case g.integers:
		return Integer
	default:
		return Text
	}
}

// MaybeThousands returns a value such as 1.234 if every point in the column could part thousands.
func (g *Guess) MaybeThousands() string { return g.maybeThousands }

// IsPlainNumber reports whether a cell keeps all its digits when it is stored as a number.
func IsPlainNumber(cell string) bool {
	s := strings.TrimSpace(cell)
	_, isInteger := plainInteger(s)
	return isInteger || isPlainFraction(s)
}

func plainInteger(s string) (int64, bool) {
	n, err := strconv.ParseInt(s, 10, 64)
	return n, err == nil && strconv.FormatInt(n, 10) == s
}

// isPlainFraction prints the nearest REAL to as many digits as s has, and compares them.
func isPlainFraction(s string) bool {
	if !fraction.MatchString(s) {
		return false
	}
	f, err := strconv.ParseFloat(s, 64)
	digits := significantDigits(s)
	return err == nil && digits == significantDigits(strconv.FormatFloat(f, 'e', max(len(digits)-1, 0), 64))
}

func significantDigits(number string) string {
	if exponent := strings.IndexAny(number, "eE"); exponent >= 0 {
		number = number[:exponent]
	}
	return strings.Trim(strings.Replace(number, ".", "", 1), "-0")
}
