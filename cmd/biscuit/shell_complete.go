package main

import (
	"context"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/biscuitsql/biscuitsql/cmd/biscuit/internal/render"
	sqltext "github.com/biscuitsql/biscuitsql/sql"
)

var keywords = strings.Fields(`
	ADD ALL ALTER ANALYZE AND AS ASC ATTACH AUTOINCREMENT BEGIN BETWEEN BLOB BY CASCADE CASE CAST CHECK COLLATE COLUMN
	COMMIT CONCURRENTLY CONFLICT CONSTRAINT CREATE CROSS DEFAULT DELETE DESC DETACH DISTINCT DROP ELSE END ESCAPE EXCEPT
	EXISTS EXPLAIN FILTER FOREIGN FROM FULL GLOB GROUP HAVING IF IGNORE ILIKE IN INDEX INDEXED INNER INSERT INTEGER
	INTERSECT INTO IS JOIN KEY LEFT LIKE LIMIT NOCASE NOT NOTHING NULL OFFSET ON OR ORDER OUTER OVER PARTITION PLAN PRAGMA
	PRIMARY QUERY REAL RECURSIVE REFERENCES REGEXP REINDEX RELEASE RENAME REPLACE RETURNING RIGHT ROLLBACK SAVEPOINT SELECT
	SET STRICT TABLE TEMP TEXT THEN TO TRIGGER UNION UNIQUE UPDATE USING VACUUM VALUES VIEW WHEN WHERE WINDOW WITH WITHOUT`)

// lastWord matches the name that is being typed, with or without its opening quote.
var lastWord = regexp.MustCompile(`^(?s:[^"']|"[^"]*"|'[^']*')*?("[^"]*|[\pL\pN_]*)$`)

// complete is the editor's completer. Pos counts characters.
func (sh *shell) complete(line string, pos int) (head string, choices []string, tail string) {
	runes := []rune(line)
	typed, tail := string(runes[:pos]), string(runes[pos:])
	var word string
	if !sh.splitter.Pending() && strings.HasPrefix(typed, ".") {
		word = typed[strings.LastIndexByte(typed, ' ')+1:]
		choices = sh.dotChoices(typed, word)
	} else if m := lastWord.FindStringSubmatch(typed); m != nil {
		word = m[1]
		choices = sh.sqlChoices(strings.TrimSuffix(typed, word), word, tail)
	}
	choices = slices.DeleteFunc(choices, func(c string) bool { return !startsAlike(c, word) })
	slices.Sort(choices)
	choices = slices.Compact(choices)
	// The editor drops a tab that completes nothing, which would join the words of pasted SQL.
	if len(choices) == 0 || slices.ContainsFunc(choices, func(c string) bool { return sqltext.SameName(c, word) }) {
		return typed, []string{" "}, tail
	}
	if len(choices) > 1 {
		keepTyped(choices, word)
		slices.Sort(choices)
	}
	return strings.TrimSuffix(typed, word), choices, tail
}

// startsAlike leaves out a name that is not safe to print, and lets a bare word find a name that needs quotes.
func startsAlike(choice, word string) bool {
	if render.Printable(choice) != choice || strings.Contains(choice, "\n") {
		return false
	}
	return strings.HasPrefix(sqltext.Fold(strings.TrimPrefix(choice, `"`)), sqltext.Fold(strings.TrimPrefix(word, `"`)))
}

// keepTyped gives all choices one start. The editor puts what they have in common in the word's place.
func keepTyped(choices []string, word string) {
	start := choices[0][:min(len(word), len(choices[0]))]
	if !slices.ContainsFunc(choices, func(c string) bool { return !strings.HasPrefix(c, start) }) {
		return
	}
	for i, c := range choices {
		choices[i] = word + strings.TrimPrefix(c, `"`)[len(strings.TrimPrefix(word, `"`)):]
		if !strings.HasPrefix(word, `"`) {
			choices[i] = strings.TrimSuffix(choices[i], `"`)
		}
	}
}

func (sh *shell) dotChoices(typed, word string) (choices []string) {
	switch command, _, hasOperand := strings.Cut(typed, " "); {
	case !hasOperand:
		for _, c := range dotCommands() {
			choices = append(choices, c.name)
		}
	case command == ".mode":
		for _, format := range outputFormats {
			choices = append(choices, string(format))
		}
	case command == ".timer", command == ".headers":
		choices = []string{"on", "off"}
	case command == ".read", command == ".import":
		choices = filesBeside(word)
	default:
		choices, _ = sh.tableNames(context.Background(), "%") // a failure leaves nothing to offer
	}
	return choices
}

func filesBeside(path string) (files []string) {
	dir, _ := filepath.Split(path)
	entries, _ := os.ReadDir(filepath.Clean(dir)) // a failure leaves nothing to offer
	for _, entry := range entries {
		if entry.IsDir() {
			files = append(files, dir+entry.Name()+"/")
		} else {
			files = append(files, dir+entry.Name())
		}
	}
	return files
}

// sqlChoices offers tables where one belongs. Elsewhere it offers keywords too, and
// the columns of the tables that the statement names, or of all if it names none yet.
func (sh *shell) sqlChoices(before, word, after string) []string {
	if word == "" && !strings.HasSuffix(before, ".") {
		return nil // an indent
	}
	tables, _ := sh.tableNames(context.Background(), "%") // a failure leaves nothing to offer
	tokens := slices.Collect(sqltext.Tokens(sh.typed + before))
	if len(tokens) == 0 || tokens[len(tokens)-1].Is(";") {
		return keywordsLike(word)
	}
	last := tokens[len(tokens)-1]
	if last.Is("from", "join", "into", "update", "table") {
		return spellAll(tables, word)
	}
	columns := sh.columnsOf(namedIn(slices.AppendSeq(tokens, sqltext.Tokens(after)), tables))
	if last.Is(".") || strings.HasPrefix(word, `"`) {
		return spellAll(columns, word)
	}
	return slices.Concat(spellAll(slices.Concat(columns, tables), word), keywordsLike(word))
}

func namedIn(tokens []sqltext.Token, tables []string) []string {
	named := slices.DeleteFunc(slices.Clone(tables), func(table string) bool {
		return !slices.ContainsFunc(tokens, func(t sqltext.Token) bool { return sqltext.SameName(t.Value(), table) })
	})
	if len(named) == 0 {
		return tables
	}
	return named
}

func (sh *shell) columnsOf(tables []string) (columns []string) {
	for _, table := range tables {
		// A broken view has no columns to offer.
		names, _ := queryStrings(context.Background(), sh.conn, "SELECT name FROM pragma_table_xinfo(?)", table)
		columns = append(columns, names...)
	}
	return columns
}

// keywordsLike follows the case in which the word is being typed.
func keywordsLike(word string) []string {
	if word != strings.ToLower(word) {
		return slices.Clone(keywords)
	}
	return strings.Fields(strings.ToLower(strings.Join(keywords, " ")))
}

// spellAll quotes the names that need it, or all if the word opens with a quote.
func spellAll(names []string, word string) []string {
	spell := sqltext.Spell
	if strings.HasPrefix(word, `"`) {
		spell = sqltext.Quote
	}
	spelled := make([]string, len(names))
	for i, name := range names {
		spelled[i] = spell(name)
	}
	return spelled
}
