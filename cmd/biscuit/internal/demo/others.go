package demo

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/biscuitsql/biscuitsql/cmd/biscuit/internal/progress"
	"github.com/biscuitsql/biscuitsql/cmd/biscuit/internal/render"
)

var otherIndexes = []string{
	"CREATE INDEX lines_words ON lines USING fulltext (line)",
	"CREATE INDEX lines_length ON lines USING columnstore (length(line))",
}

// A subject is what the other kinds of search look for.
type subject struct{ expression, misspelt, words string }

var goSubject = subject{expression: "(?i)dead(lock|line)", misspelt: "retrun nil, err", words: "mutex unlock"}

// subjectOf takes one from a line of the user's text.
func subjectOf(line string) subject {
	word := slices.MaxFunc(strings.Fields(line+" a"), func(a, b string) int { return len(a) - len(b) })
	const longest = 100 // well within what levenshtein and a regular expression accept
	cut := func(text string) string { return string([]rune(text)[:min(longest, len([]rune(text)))]) }
	return subject{expression: "(?i)" + regexp.QuoteMeta(cut(word)) + `\W`, misspelt: cut(line) + "x", words: cut(word)}
}

// An otherSearch is one that is no pattern. Its result is a column of integers.
type otherSearch struct {
	kind, index string
	// The statement is SELECT result FROM lines rest.
	result, rest string
}

func otherSearches(s subject) []otherSearch {
	return []otherSearch{
		{"regexp", "lines_line", "count(*)", "WHERE line REGEXP " + render.Literal(s.expression)},
		{"typos", "lines_line", "count(*)", "WHERE levenshtein(line, " + render.Literal(s.misspelt) + ") <= 2"},
		{"words", "lines_words", "count(*)", "WHERE line @@ " + render.Literal(s.words)},
		{"total", "lines_length", "coalesce(sum(length(line)), 0)", "WHERE length(line) BETWEEN 40 AND 60"},
		{"top ten", "lines_length", "id", "ORDER BY length(line) DESC, id LIMIT 10"},
	}
}

// showOthers races each search against the driver's own scan, since go-sqlite3 lacks the functions.
func (d *Demo) showOthers(ctx context.Context, db *sql.DB, searches []otherSearch) error {
	for _, create := range otherIndexes {
		if err := d.build(ctx, db, create); err != nil {
			return err
		}
	}
	if _, err := fmt.Fprintf(d.Out, "\n  %s;\n\n", strings.Join(otherIndexes, ";\n  ")); err != nil {
		return err
	}
	table := render.New(d.Out, render.Options{Format: render.Table}, []string{"kind", "search", "index", "scan", "speed-up"})
	for _, s := range searches {
		var r result
		err := progress.Spin(d.Terminal, "Searching", func() (err error) {
			r, err = s.race(ctx, db)
			return err
		})
		if err != nil {
			return fmt.Errorf("%s: %w", s.rest, err)
		}
		if err := table.Row([]any{s.kind, s.rest, render.Duration(r.ours), render.Duration(r.plain), times(r.speedUp())}); err != nil {
			return err
		}
	}
	if err := table.Close(); err != nil {
		return err
	}
	_, err := fmt.Fprintln(d.Out, "Each index gave the same answer as the scan.")
	return err
}

func (s otherSearch) race(ctx context.Context, db *sql.DB) (r result, err error) {
	got, ours, err := s.run(ctx, db, "INDEXED BY "+s.index)
	if err != nil {
		return r, err
	}
	want, scan, err := s.run(ctx, db, "NOT INDEXED")
	if err == nil && !slices.Equal(got, want) {
		err = errors.New("the index and the scan give different answers")
	}
	return result{ours: ours, plain: scan}, err
}

func (s otherSearch) run(ctx context.Context, db *sql.DB, hint string) ([]int64, time.Duration, error) {
	start := time.Now()
	values, err := queryIntegers(ctx, db, "SELECT "+s.result+" FROM lines "+hint+" "+s.rest)
	return values, time.Since(start), err
}
