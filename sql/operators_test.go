package sql

import (
	"regexp"
	"strings"
	"testing"

	"github.com/mattn/go-sqlite3"
)

var operatorCases = map[string]string{
	`a <-> b`:                                  `l2_distance(a , b)`,
	`a<=>b, a<#>b`:                             `cosine_distance(a,b), (-inner_product(a,b))`,
	`a@@b AND NOT a@>@b OR a@@@b`:              `text_match(a,b) AND NOT json_contains(a,@b) OR text_match(a,@b)`,
	`t.a <-> ?1 < 1 AND 2 >= a <=> :q`:         `l2_distance(t.a , ?1) < 1 AND 2 >= cosine_distance(a , :q)`,
	`m ->> 'v' <-> '[' || ? || ']' DESC`:       `l2_distance(m ->> 'v' , '[' || ? || ']') DESC`,
	`1 - (a <=> (SELECT v FROM t)) d`:          `1 - (cosine_distance(a , (SELECT v FROM t))) d`,
	`a <-> b <#> c`:                            `(-inner_product(l2_distance(a , b) , c))`,
	`a <-> b BETWEEN c <-> d AND e <-> f`:      `l2_distance(a , b) BETWEEN l2_distance(c , d) AND l2_distance(e , f)`,
	`a = b @> c < d = e`:                       `json_contains(a = b , c < d) = e`,
	`a <-> b @@ c <-> d`:                       `text_match(l2_distance(a , b) , l2_distance(c , d))`,
	`SET a = b @> c, d = e <-> f`:              `SET a = json_contains(b , c), d = l2_distance(e , f)`,
	`CASE WHEN'a'@@'b'THEN a<->b END`:          `CASE WHEN text_match('a','b')THEN l2_distance(a,b) END`,
	`a @> ARRAY['x]', ?, f(1)] AND [b] @> [c]`: `json_contains(a , json_array('x]', ?, f(1))) AND json_contains([b] , [c])`,
	`a @>array [[1], ARRAY[]] ORDER BY a`:      `json_contains(a ,json_array (json_array(1), json_array())) ORDER BY a`,
	`a <-> ARRAY[1, 2] LIMIT 1`:                `l2_distance(a , json_array(1, 2)) LIMIT 1`,
	`a @> array`:                               `json_contains(a , array)`,
}

func TestTranslateOperators(t *testing.T) {
	marks := regexp.MustCompile(`/\*op:.*?\*/`)
	for text, want := range operatorCases {
		translated := TranslateOperators(text)
		got := marks.ReplaceAllString(strings.ReplaceAll(translated, operatorMark("-"), " "), "")
		if got != want || RestoreOperators(translated) != text {
			t.Errorf("%s became %s, and then %s; want %s", text, got, RestoreOperators(translated), want)
		}
	}
}

func TestTranslateOperatorsLeavesTheRest(t *testing.T) {
	for _, text := range []string{
		`SELECT a<-1, a<=-1, a<>b, a->>b, a<#b, a<@b, @a>1, $a(<->)`,
		`SELECT 'a<->b', "a@>b", [a@@b], array[a] /* a<=>b */ -- a<#>b`,
		`a <->`, `@> b`, `a @@ AND b`, `(a <-> b`, `a @> ARRAY[1)`, `a <-> b <->`,
	} {
		if got := TranslateOperators(text); got != text {
			t.Errorf("%s became %s", text, got)
		}
	}
}

func TestOperatorsBesideILike(t *testing.T) {
	for _, text := range []string{`a ILIKE b @> c`, `a @@ b NOT ILIKE c <#> d`, `a <#> b ILIKE c @> ARRAY[d ILIKE e]`} {
		if got := RestoreOperators(TranslateILike(TranslateOperators(text))); got != text {
			t.Errorf("%s came back as %s", text, got)
		}
	}
}

func TestNextReadsOperators(t *testing.T) {
	first, rest := Next(`SELECT a@@b, a @> ARRAY[?, '];', ?]; SELECT 1`)
	if !first.HasOperator || first.Params != 2 || rest != "SELECT 1" {
		t.Errorf("got %+v and the rest %q", first, rest)
	}
}

// FuzzTranslateOperators insists that what SQLite can prepare has no operator, and
// that any other translation keeps its parameters and can be undone.
func FuzzTranslateOperators(f *testing.F) {
	addSeeds(f)
	for text := range operatorCases {
		f.Add("SELECT " + text)
	}
	conn, err := (&sqlite3.SQLiteDriver{}).Open(":memory:")
	if err != nil {
		f.Fatal(err)
	}
	defer func() { _ = conn.Close() }()
	f.Fuzz(func(t *testing.T, script string) {
		first, _ := Next(script)
		if !first.HasOperator || strings.Contains(script, "op:") || strings.Contains(script, "ilike:") || strings.Contains(Fold(script), "pragma") {
			return
		}
		if stmt, err := conn.Prepare(first.Text); err == nil {
			_ = stmt.Close()
			t.Fatalf("%q is legal, and was taken to have an operator", first.Text)
		}
		translated := TranslateOperators(first.Text)
		if restored := RestoreOperators(translated); restored != first.Text {
			t.Errorf("%q became %q, and then %q", first.Text, translated, restored)
		}
		if after, _ := Next(translated); after.Params != first.Params {
			t.Errorf("%q has %d parameters, and %q has %d", first.Text, first.Params, translated, after.Params)
		}
	})
}
