package sql

import (
	"strings"
	"testing"
)

func (c *Condition) print() string {
	var parts []string
	for _, arg := range c.Args {
		parts = append(parts, arg.print())
	}
	if len(c.Args) == 0 {
		parts = append(parts, c.Subject.Text())
		for _, v := range c.Values {
			parts = append(parts, v.Text())
		}
	}
	return strings.Fields("opaque and or not like ilike glob regexp contains equal < <= > >= in inquery is isnull truth")[c.Op] + "[" + strings.Join(parts, "; ") + "]"
}

func TestParseConditionRanksAsSQLite(t *testing.T) {
	for text, want := range map[string]string{
		`a OR b AND NOT c OR (d OR e)`:            `or[truth[a]; and[truth[b]; not[truth[c]]]; truth[d]; truth[e]]`,
		`"s" LIKE '%' || ?1 || '%'`:               `like["s"; '%' || ?1 || '%']`,
		`u || s NOT LIKE 'a\' ESCAPE '\'`:         `not[like[u || s; 'a\'; '\']]`,
		`NOT s GLOB '*' /*! OR 1 */`:              `not[glob[s; '*']]`,
		`s LIKE 'a' = 0`:                          `equal[s LIKE 'a'; 0]`,
		`s NOT GLOB 'a' IS TRUE`:                  `is[s NOT GLOB 'a'; TRUE]`,
		`a = b = 0`:                               `opaque[a = b = 0]`,
		`a + 1 <= -b AND a < b < c`:               `and[<=[a + 1; -b]; truth[a < b < c]]`,
		`a NOT BETWEEN b < 1 AND 2`:               `not[and[>=[a; b < 1]; <=[a; 2]]]`,
		`s LIKE 'a' < 1`:                          `like[s; 'a' < 1]`,
		`a = NOT b AND c`:                         `and[opaque[a = NOT b]; truth[c]]`,
		`a BETWEEN 1 AND 2 AND b == 3`:            `and[>=[a; 1]; <=[a; 2]; equal[b; 3]]`,
		`CASE WHEN a OR b THEN end END AND c`:     `and[truth[CASE WHEN a OR b THEN end END]; truth[c]]`,
		`a NOT IN (1, f(2, 3)) AND b IN ()`:       `and[not[in[a; 1; f(2, 3)]]; in[b]]`,
		`a IN (SELECT 1) OR a IN t OR a REGEXP 1`: `or[inquery[a; (SELECT 1)]; opaque[a IN t]; regexp[a; 1]]`,
		`a NOT NULL AND b ISNULL AND c IS NULL`:   `and[not[isnull[a]]; isnull[b]; is[c; NULL]]`,
		`a IS DISTINCT FROM 1 AND b != 2`:         `and[not[is[a; 1]]; not[equal[b; 2]]]`,
		`biscuit_ilike(s, ?, '!')`:                `ilike[s; ?; '!']`,
		`a AND`:                                   `opaque[]`,
	} {
		if got := ParseCondition(ParseExpr(text)).print(); got != want {
			t.Errorf("%s\n got %s\nwant %s", text, got, want)
		}
	}
}

func TestTranslateILike(t *testing.T) {
	for text, want := range map[string]string{
		`a ILIKE b`:                         `f(a , b)`,
		`x AND a || b not ilike ? ESCAPE ?`: `x AND (NOT f(a || b  , ? , ?))`,
		`a = b ILIKE c < d = e`:             `f(a = b , c < d) = e`,
		`a ILIKE b ILIKE c`:                 `f(f(a , b) , c)`,
		`a BETWEEN b ILIKE c AND d`:         `a BETWEEN f(b , c) AND d`,
		`SET a = b ILIKE c, d = e ILIKE g`:  `SET a = f(b , c), d = f(e , g)`,
		`WHEN'a'ILIKE'b'THEN`:               `WHEN f('a','b')THEN`,
		`SELECT ilike, a ilike FROM ilike`:  `SELECT ilike, a ilike FROM ilike`,
	} {
		translated := TranslateILike(text)
		got := strings.NewReplacer(ILikeFunction, "f", markOpen+"-*/", " ").Replace(translated)
		for _, word := range []string{"", "ILIKE", "ilike", "not", "ESCAPE"} {
			got = strings.ReplaceAll(got, markOpen+word+"*/", "")
		}
		if got != want || RestoreILike(translated) != text {
			t.Errorf("%s became %s, and then %s; want %s", text, got, RestoreILike(translated), want)
		}
	}
}

func TestCanonical(t *testing.T) {
	for _, c := range []struct {
		a, b  string
		equal bool
	}{
		{"LOWER( main.t.[Name] )", `(lower("name"))`, true},
		{"a == 1 AND b != 2", "a = 1 and b <> 2", true},
		{"a = 'X'", "a = 'x'", false},
		{`a = "true"`, "a = true", false},
	} {
		if got := ParseExpr(c.a).Canonical() == ParseExpr(c.b).Canonical(); got != c.equal {
			t.Errorf("%s and %s: equal is %v", c.a, c.b, got)
		}
	}
}
