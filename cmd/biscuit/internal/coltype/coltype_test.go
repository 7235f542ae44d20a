package coltype

import (
	"strings"
	"testing"
)

func guessOf(cells string) *Guess {
	var g Guess
	for cell := range strings.SplitSeq(cells, "|") {
		g.Add(cell)
	}
	return &g
}

func TestGuess(t *testing.T) {
	for want, columns := range map[Type][]string{
		Integer: {"0|-12|| 7 ", "9223372036854775807"},
		Real:    {"9.50|120", "0.0|.5|-0.25", "1.000000000000000056e-01|1e-05", "0.30000000000000004"},
		Boolean: {"true|FALSE|"},
		Text: {
			"", "1|007", "08E100", "12E45", "12345678901234567890", "+4912345", "1,5", "1_000", "0x10", "NaN", "1.0e999",
			"1.0e-999", "00.5", "0.12345678901234567890123", "1.5|9007199254740993", "true|1", "1.",
		},
	} {
		for _, cells := range columns {
			if got := guessOf(cells).Type(); got != want {
				t.Errorf("%q: got %s, want %s", cells, got, want)
			}
		}
	}
}

func TestPointsThatMayPartThousands(t *testing.T) {
	for cells, want := range map[string]string{"950|1.234": "1.234", "1.234|0.125": "", "1.5|1.234": ""} {
		if got := guessOf(cells).MaybeThousands(); got != want {
			t.Errorf("%q: got %q, want %q", cells, got, want)
		}
	}
}

func TestDeclared(t *testing.T) {
	for declared, want := range map[string]Type{"bigint": Integer, "VARCHAR(9)": Text, "": Text, "double": Real, "BOOL": Boolean, "DATE": Numeric} {
		if got := Declared(declared); got != want {
			t.Errorf("%q: got %s, want %s", declared, got, want)
		}
	}
}
