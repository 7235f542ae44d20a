package jsondoc

import (
	"bytes"
	"math"
	"math/big"
	"strconv"

	"github.com/biscuitsql/biscuitsql/internal/value"
)

// numberValue follows SQLite, which reads an integer that is too large as a real.
func numberValue(kind Kind, text []byte) value.Value {
	if kind == Integer {
		if n, err := strconv.ParseInt(string(text), 10, 64); err == nil {
			return value.Int(n)
		}
	}
	f, _ := strconv.ParseFloat(string(text), 64) // Out of range gives infinity, as in SQLite.
	return value.Float(f)
}

// decimal is a number's one spelling: 0.digits times ten to the exponent.
type decimal struct {
	negative bool
	digits   string // with no zero at either end
	exponent int64
}

func decimalOf(text []byte) (d decimal) {
	text, d.negative = bytes.CutPrefix(text, []byte("-"))
	if e := bytes.IndexAny(text, "eE"); e >= 0 {
		d.exponent, _ = strconv.ParseInt(string(text[e+1:]), 10, 48) // Out of range gives the nearest.
		text = text[:e]
	}
	whole, fraction, _ := bytes.Cut(text, []byte("."))
	var room [32]byte
	digits := bytes.TrimLeft(append(append(room[:0], whole...), fraction...), "0")
	if len(digits) == 0 {
		return decimal{}
	}
	d.exponent += int64(len(digits) - len(fraction))
	d.digits = string(bytes.TrimRight(digits, "0"))
	return d
}

// sameNumber compares exactly, as PostgreSQL's numeric does.
func sameNumber(a, b *Node) bool {
	if bytes.Equal(a.Text, b.Text) {
		return true
	}
	return decimalOf(a.Text) == decimalOf(b.Text)
}

// mayRoundOtherwise reports whether SQLite may read a number as another real than
// strconv does. It keeps only as many digits as fit in 64 bits.
func mayRoundOtherwise(kind Kind, text []byte) bool {
	const safeDigits, longest, leastExponent = 18, 40, -300
	switch {
	case len(text) <= safeDigits && !bytes.ContainsAny(text, "eE"):
		return false
	case kind == Integer:
		return numberValue(kind, text).Type == value.Real
	}
	d := decimalOf(text)
	return len(text) > longest || len(d.digits) > safeDigits || d.exponent < leastExponent
}

var (
	infinity      = []byte("9e999") // as SQLite writes it
	minusInfinity = []byte("-9e999")
)

// number reads one in any of JSON5's forms.
func (p *Parser) number() error {
	start := p.at
	negative := p.take('-')
	if !negative && p.take('+') {
		start = p.at
	}
	switch {
	case p.takeWord("infinity"), p.takeWord("inf"):
		if negative {
			return p.add(Real, minusInfinity)
		}
		return p.add(Real, infinity)
	case p.takeWord("0x"):
		return p.hexadecimal(negative)
	}
	first, kind := p.peek(), Integer
	whole, fraction := p.takeAll(isDigit), 0
	if p.take('.') {
		kind, fraction = Real, p.takeAll(isDigit)
	}
	if whole+fraction == 0 || whole > 1 && first == '0' {
		return ErrMalformed
	}
	if p.takeWord("e") {
		kind = Real
		_ = p.take('-') || p.take('+')
		if p.takeAll(isDigit) == 0 {
			return ErrMalformed
		}
	}
	text := p.text[start:p.at]
	p.Unusual = p.Unusual || mayRoundOtherwise(kind, text)
	return p.add(kind, text)
}

func (p *Parser) hexadecimal(negative bool) error {
	const longest = 256 // Any more digits are past the greatest real.
	size := p.takeAll(isHexDigit)
	if size == 0 || size > longest {
		return ErrMalformed
	}
	n, _ := new(big.Int).SetString(string(p.text[p.at-size:p.at]), 16)
	p.Unusual = p.Unusual || !n.IsInt64()
	if negative {
		n.Neg(n)
	}
	return p.add(Integer, n.Append(nil, 10))
}

// spellReal writes a real that is stored where JSON is expected.
func spellReal(f float64) []byte {
	switch {
	case math.IsInf(f, 1):
		return infinity
	case math.IsInf(f, -1):
		return minusInfinity
	}
	return strconv.AppendFloat(nil, f, 'e', -1, 64)
}

func isDigit(c byte) bool    { return '0' <= c && c <= '9' }
func isHexDigit(c byte) bool { return isDigit(c) || 'a' <= c|0x20 && c|0x20 <= 'f' }
