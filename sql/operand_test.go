package sql

import (
	"strings"
	"testing"
)

func (o Operand) print() string {
	parts := []string{strings.Fields("atom binary call cast collate case selected")[o.Kind], o.Name + o.Base.Text()}
	for _, arg := range o.Args {
		parts = append(parts, arg.Text())
	}
	return strings.Join(parts, "; ")
}

func TestParseOperandRanksAsSQLite(t *testing.T) {
	for text, want := range map[string]string{
		`t.a`:                                `atom; `,
		`a = b`:                              `atom; `,
		`-f(a)`:                              `atom; `,
		`(a || ' ' || t.b)`:                  `binary; ||; a || ' '; t.b`,
		`a * b || c`:                         `binary; *; a; b || c`,
		`a || b ->> '$.c'`:                   `binary; ->>; a || b; '$.c'`,
		`2 * f(a, b) + -c * 3`:               `binary; +; 2 * f(a, b); -c * 3`,
		`a - b - c`:                          `binary; -; a - b; c`,
		`a << 1 & b + c`:                     `binary; &; a << 1; b + c`,
		`a < b | c < d`:                      `binary; <; a < b | c; d`,
		`a || b COLLATE x`:                   `binary; ||; a; b COLLATE x`,
		`(a || b) COLLATE NoCase`:            `collate; nocase; (a || b)`,
		`Trim(a, ' ')`:                       `call; trim; a; ' '`,
		`CAST(a + 1 AS Text)`:                `cast; text; a + 1`,
		`CASE WHEN a OR b THEN c ELSE d END`: `case; ; a OR b; c; d`,
		`CASE x WHEN 1 THEN CASE WHEN a THEN b END END`: `case; x; 1; CASE WHEN a THEN b END`,
		`CASE WHEN a END`:    `atom; `,
		`(SELECT a || b)`:    `selected; ; a || b`,
		`(SELECT a FROM t)`:  `atom; `,
		`(SELECT a LIMIT 0)`: `atom; `,
	} {
		if got := ParseOperand(ParseExpr(text)).print(); got != want {
			t.Errorf("%s\n got %s\nwant %s", text, got, want)
		}
	}
}

func FuzzParseOperand(f *testing.F) {
	addSeeds(f)
	f.Add("CASE x WHEN 1 THEN a || b * -c END")
	f.Fuzz(func(t *testing.T, text string) {
		o := ParseOperand(ParseExpr(text))
		checkWithin(t, text, append(o.Args, o.Base)...)
		if least := map[OperandKind]int{Binary: 2, Cast: 1, Collate: 1, Case: 2, Selected: 1}[o.Kind]; len(o.Args) < least {
			t.Errorf("%q: %s lacks an operand", text, o.print())
		}
	})
}
