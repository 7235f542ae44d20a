package driver_test

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/biscuitsql/biscuitsql/internal/fulltext/words"
	"github.com/biscuitsql/biscuitsql/internal/testkit/twin"
)

// A textCase has texts, whose ids are from 1, and the ids that each query finds.
type textCase struct {
	language string
	texts    []string
	finds    map[string]string
}

var textCases = map[string]textCase{
	"syntax": {"simple", []string{
		"Don't send e-mail about C++", "Ubuntu 20.04 has a quick brown fox", "brown, quick: this or that",
		"don the mail, e t", "", "20 of 04 --force",
	}, map[string]string{
		"don't": "1", "DON’T": "1", "e-mail": "1", "c++": "1", "20.04": "2", "quick brown": "2 3", `"quick brown"`: "2",
		`"quick brown`: "2", `“brown quick”`: "3", `fox "`: "2", "fox or mail": "1 2 4", "fox OR don send": "1 2",
		"quick -fox": "3", `quick -"brown quick"`: "2", "-quick": "1 4 5 6", "fox or -e": "2 3 5 6", "quick - fox": "2",
		"--force": "6", "qui*": "2 3", `"quick bro"*`: "2", `"qui* brown"`: "2", "qui": "", "or": "3", "this or": "3",
		`fox "or" mail`: "", "": "", " ": "", "*": "", `"" - ++ ()`: "", "NEAR(fox": "", "(fox)": "2", "fox\x00": "2",
		"fox \xff": "2", "a": "2",
	}},
	"folding": {"simple", []string{"Café ÉCOLE", "cafe\u0301 Việt", "ΟΔΟΣ", "ＳＱＬ", "за\u0301мок и\u0306од", "हिन्दी भाषा"}, map[string]string{
		"cafe": "1 2", "CAFÉ": "1 2", "ecole": "1", "viet": "2", "οδος": "3", "sql": "4", "замок": "5", "йод": "5",
		"иод": "", "हिन्दी": "6", "ह": "", "cafes": "",
	}},
	"english": {"english", []string{"She runs daily", "Running the runway", "the who"}, map[string]string{
		"run": "1 2", "running": "1 2", "runn*": "2", "running*": "1 2", "runw*": "2", `"runs the runways"`: "2", "the who": "3", "run -runway": "1",
	}},
	"german": {"german", []string{"Die Häuser an der Straße", "Ein Haus in der STRASSE", "Größere Bücher"}, map[string]string{
		"haus": "1 2", "Häusern": "1 2", "straßen": "1 2", "strasse": "1 2", "buch": "3", "groß": "3", "grösser*": "3", "häus*": "1 2",
	}},
	"russian": {"russian", []string{"Красивые книги о Москве", "КНИГА про ёлку", "Новая елка"}, map[string]string{
		"книгами": "1 2", "москва": "1", `"красивая книга"`: "1", "ёлка": "2 3", "елки": "2 3", "крас*": "1",
	}},
	"turkish": {"turkish", []string{"İSTANBUL'da kitapları", "ISPARTA ılık kitap", "gözlükler"}, map[string]string{
		"istanbul": "1", "kitaplar": "1 2", "ısparta": "2", "isparta": "2", "ILIK": "2", "gözlük": "3", "gozlukler": "3", "İst*": "1",
	}},
	"spanish": {"spanish", []string{"Información útil", "informacion", "las informaciones"}, map[string]string{
		"información": "1 2 3", "informacion": "1 2", "util": "1",
	}},
	"chinese": {"simple", []string{"我爱北京天安门", "东北，京剧", "用Go写数据库"}, map[string]string{
		"北京": "1", "京": "1 2", "天安门": "1", "门天": "", "数据库 go": "3", "go写": "3", "东北，京剧": "2", "京 -北京": "2",
	}},
	"japanese": {"simple", []string{"東京都のラーメンを食べた", "京都でｶﾞｲﾄﾞを読む", "か\u3099っこう"}, map[string]string{
		"東京": "1", "京都": "1 2", "ラーメン": "1", "食": "1", "ガイド": "2", "がっこう": "3", "かっこう": "", "「京都で」": "2",
	}},
	"korean": {"simple", []string{"학교에서 공부한다", "\u1112\u1161\u11a8\u1100\u116d", "과학 교실"}, map[string]string{
		"학교": "1 2", "공부": "1", "학": "1 2 3", `"과학 교실"`: "3",
	}},
}

func TestTextMatchFinds(t *testing.T) {
	for name, c := range textCases {
		t.Run(name, func(t *testing.T) {
			db := openText(t)
			for _, text := range c.texts {
				db.exec("INSERT INTO doc (body) VALUES (?)", text)
			}
			db.exec("INSERT INTO doc (body) VALUES (NULL); CREATE INDEX words ON doc USING fulltext (body) WITH (language = '" + c.language + "')")
			for query, want := range c.finds {
				got := db.same("SELECT id FROM doc HINT WHERE text_match(body, ?, '"+c.language+"') ORDER BY id", query)
				if ids := strings.NewReplacer("[", "", "]", "").Replace(fmt.Sprint(got.Rows)); ids != want {
					t.Errorf("%q finds %q, want %q", query, ids, want)
				}
			}
		})
	}
}

func TestTextMatchAgreesWithItsIndexInEachLanguage(t *testing.T) {
	db := openText(t)
	queries := []string{"الكتاب", "புத்தகங்கள்", "bhfuil", "kirjoissa", "élevées", "házakban"}
	db.exec("INSERT INTO doc (body) VALUES (?), (20.04), (x'666f78'), (NULL)", strings.Join(queries, " "))
	for _, c := range textCases {
		for _, text := range c.texts {
			db.exec("INSERT INTO doc (body) VALUES (?)", text)
		}
		queries = slices.AppendSeq(queries, maps.Keys(c.finds))
	}
	slices.Sort(queries)
	const step = 4 // Each language takes some of the queries, in turn.
	for i, language := range words.Names() {
		db.exec("DROP INDEX IF EXISTS words; CREATE INDEX words ON doc USING bm25 (body) WITH (language = " + language + ")")
		match, found := "text_match(body, ?1, '"+language+"')", 0
		for j := i % step; j < len(queries); j += step {
			found += len(db.same("SELECT id FROM doc HINT WHERE "+match, queries[j]).Rows)
		}
		db.same("SELECT id FROM doc HINT WHERE NOT "+match, "fox")
		if found < len(queries)/step/2 {
			t.Errorf("%s: the queries found only %d rows", language, found)
		}
	}
}

func TestTextMatchIsARowSet(t *testing.T) {
	db := openLibrary(t, 1500)
	db.exec("CREATE INDEX shelves ON doc USING bitmap (shelf); CREATE INDEX titles ON doc USING biscuit (title)")
	twin.Check(t, db.Ours)
	for range 25 {
		query := randomQuery(db.Rand)
		for _, statement := range []string{
			"SELECT count(*) FROM doc HINT WHERE body @@ ?",
			"SELECT id FROM doc HINT WHERE body @@ ? LIMIT 5",
			"SELECT id FROM doc HINT WHERE text_match(body, ?) = 1 ORDER BY id DESC LIMIT 5",
			"SELECT id FROM doc HINT WHERE NOT body @@ ? AND title LIKE '%w2%'",
			"SELECT shelf, count(*) FROM doc HINT WHERE body @@ ?1 AND shelf < 5 OR title @@ ?1 GROUP BY shelf",
		} {
			db.same(statement, query)
		}
	}
	db.same("SELECT count(*) FROM doc HINT WHERE body @@ NULL OR NOT body @@ NULL")
	db.wantPlan("COUNT doc USING FULLTEXT INDEX words (body @@ ?)", "SELECT count(*) FROM doc WHERE body @@ ?", "w1")
	db.wantPlan("USING BITMAP INDEX shelves", "SELECT id FROM doc WHERE body @@ ? AND shelf = 3", "w1")
	db.wantPlan("CREATE INDEX ON doc USING fulltext (body) WITH (language = 'german')", "SELECT id FROM doc WHERE text_match(body, ?, 'german')", "w1")
}

func TestTextMarks(t *testing.T) {
	db := openText(t)
	filler := func(n int) string { return strings.Repeat("la ", n) }
	for _, c := range []struct{ call, text, query, want string }{
		{"text_highlight(?, ?)", `<b>Café</b> & "tea"`, "cafe b", `&lt;<mark>b</mark>&gt;<mark>Café</mark>&lt;/<mark>b</mark>&gt; &amp; &#34;tea&#34;`},
		{"text_highlight(?, ?)", "a<b a b c", `"a b" "b c" -c`, "<mark>a&lt;b</mark> <mark>a b c</mark>"},
		{"text_highlight(?, ?)", "amp & \x00\xff mark", "amp mark lamp", "<mark>amp</mark> &amp; \uFFFD\uFFFD <mark>mark</mark>"},
		{"text_highlight(?, ?)", "我爱北京天安门，东北", "北京 天", "我爱<mark>北京天</mark>安门，东北"},
		{"text_highlight(?, ?, 'german')", "Große Häuser", "gross haus", "<mark>Große</mark> <mark>Häuser</mark>"},
		{"text_highlight(?, ?, 'turkish')", "İİİ İstanbul'da", "istanbul", "İİİ <mark>İstanbul</mark>&#39;da"},
		{"text_highlight(?, ?, 'english', '[', ']')", "<Running> runs", "run", "<[Running]> [runs]"},
		{"text_highlight(?, ?)", "", "a", ""},
		{"text_snippet(?, ?)", "(A short text.)", "short", "(A <mark>short</mark> text.)"},
		{"text_snippet(?, ?)", filler(40), "absent", filler(31) + "la…"},
		{"text_snippet(?, ?)", filler(40) + "end.", "end", "…" + filler(31) + "<mark>end</mark>."},
		{"text_snippet(?, ?, 'simple', '*', '*')", "x x x " + filler(50) + "x y " + filler(50), "x y", "…" + filler(15) + "*x* *y* " + filler(14) + "la…"},
	} {
		db.want("[["+c.want+" text]]", "SELECT v, typeof(v) FROM (SELECT "+c.call+" AS v)", c.text, c.query)
	}
	db.want("[[<nil> <nil> <nil> <nil>]]", "SELECT text_snippet(NULL, 'a'), text_highlight('a', NULL), text_match('a', 'a', NULL), NULL @@ 'a'")
}

func TestTextErrors(t *testing.T) {
	db := openLibrary(t, 50)
	longest := strings.Repeat("w1 ", 2000)[:4096]
	db.same("SELECT id FROM doc HINT WHERE body @@ ?", longest)
	for _, hint := range []string{"INDEXED BY words", "NOT INDEXED"} {
		db.wantError("the full-text query has 4097 bytes, and the limit is 4096", "SELECT id FROM doc "+hint+" WHERE body @@ ?", longest+" ")
		db.wantError("has 4097 bytes", "SELECT id FROM doc "+hint+" ORDER BY text_rank(body, ?) DESC LIMIT 1", longest+" ")
	}
	db.wantError(`no language "klingon": the languages are simple, arabic`, "SELECT text_match('a', 'a', 'klingon')")
	db.wantError(`no language "klingon"`, "CREATE INDEX ON doc USING fulltext (body) WITH (language = 'klingon')")
	db.wantError("marks come in a pair", "SELECT text_snippet('a', 'a', 'simple', '<b>')")
	db.wantError("text_rank needs a fulltext index on its first argument, with the language 'english'", "SELECT text_rank(body, 'w1', 'english') FROM doc")
	db.wantError("the index's language is simple, and the search's is french", "SELECT text_rank(body, 'w1', ?) FROM doc", "french")
	for _, query := range []string{
		"SELECT text_rank('w1', 'w1')",
		"SELECT text_rank(shelf, 'w1') FROM doc",
		"SELECT text_rank(body, 'w1') FROM (SELECT body FROM doc UNION ALL SELECT 'w1')",
		"SELECT (SELECT text_rank(body, 'w1') FROM (SELECT 'w1' AS body)) FROM doc",
		"UPDATE doc SET shelf = (SELECT text_rank(body, 'w1') FROM (SELECT 'w1' AS body))",
	} {
		db.wantError("text_rank needs a fulltext index", query)
	}
}
