package random

import (
	"math/rand/v2"
	"strings"
)

// Dialect is the spellings from which JSON documents are drawn.
type Dialect struct{ Keys, Scalars []string }

// Standard is what PostgreSQL reads too.
var Standard = Dialect{
	Keys: []string{`"a"`, `"b"`, `"c"`, `"a.b"`, `"é"`, `""`},
	Scalars: []string{
		`"go"`, `"go"`, `"sql"`, `"Go"`, `"g\u006f"`, `"é"`, `"\ud83d\ude00"`, `"😀"`, `"a\"\\\n"`, `""`, `"1"`, `"[1]"`, `"true"`,
		`1`, `1`, `2`, `0`, `-0`, `1.0`, `10e-1`, `1.5`, `0.1`, `-2`, `1E2`, `100`, `true`, `false`, `null`,
		`9007199254740992`, `9007199254740993`, `9007199254740993.0`, `9223372036854775807`, `-9223372036854775808`,
	},
}

// JSON5 has SQLite's other spellings.
var JSON5 = Dialect{
	Keys:    append([]string{`d`, `'e'`, `/* f */ $f`}, Standard.Keys...),
	Scalars: append([]string{`'go'`, `"\x67o"`, `0x1`, `-0XA`, `+1`, `1.`, `.5`, `Infinity`, `-inf`, `NaN`, "// 1\n2", `9e999`}, Standard.Scalars...),
}

// Awkward is standard, and has repeated keys and numbers that no real holds.
var Awkward = Dialect{
	Keys:    append([]string{`"a"`, `"\u0062"`}, Standard.Keys...),
	Scalars: append([]string{`0.10000000000000000001`, `18446744073709551616`, `1e-400`}, Standard.Scalars...),
}

// JSON returns a document with at most so many levels of containers.
func (d Dialect) JSON(rng *rand.Rand, depth int) string {
	var items []string
	switch n := rng.IntN(4); {
	case depth == 0 || rng.IntN(5) == 0:
		return pick(rng, d.Scalars)
	case rng.IntN(2) == 0:
		for range n {
			items = append(items, d.JSON(rng, rng.IntN(depth)))
		}
		return "[" + strings.Join(items, ", ") + "]"
	default:
		for _, key := range rng.Perm(len(d.Keys))[:n+1] {
			items = append(items, d.Keys[key]+":"+d.JSON(rng, rng.IntN(depth)))
		}
		return "{" + strings.Join(items[:n+rng.IntN(2)], ",") + "}"
	}
}
