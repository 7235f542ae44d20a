package engine

import (
	"fmt"

	"github.com/mattn/go-sqlite3"

	"github.com/biscuitsql/biscuitsql/bench/internal/answer"
	"github.com/biscuitsql/biscuitsql/bench/internal/cache"
)

// identity names t by its contents.
func (w *Workspace) identity(t Table) string {
	name := fmt.Sprintf("%s-%d", t.Label, t.Rows)
	if _, ok := w.identities[name]; !ok {
		w.identities[name] = name + "-" + t.digest()
	}
	return w.identities[name]
}

// digest changes with any row of t, with its SQL, and with SQLite's version.
func (t Table) digest() string {
	version, _, _ := sqlite3.Version()
	ingredients := []string{version}
	for _, part := range t.withRelated() {
		var contents answer.Answer
		for i := range part.Rows {
			// A value that Add refuses fails the first search that returns it.
			_ = contents.Add(part.Row(i), true)
		}
		ingredients = append(ingredients, fmt.Sprint(part.name(), part.Columns, part.Extra, contents))
	}
	return cache.Digest(ingredients...)
}

// PlainFile returns a SQLite file that holds t and no pattern index. Callers
// must not change it.
func (w *Workspace) PlainFile(t Table) (string, error) {
	return w.cache.File(w.identity(t)+".db", func(path string) error {
		w.Logf("%s: loading %d rows", t.Label, t.Rows)
		return writeSQLiteFile(path, t)
	})
}

// Answers returns the right answers to questions about t, where go-sqlite3's
// time is not wanted. The baseline is opened only if the cache lacks them, and
// ask must depend on nothing but t and the question.
func Answers[Question comparable](w *Workspace, baseline Peer, t Table, questions []Question,
	ask func(*Engine, Question) (answer.Answer, error),
) (answer.Key[Question], error) {
	name := w.identity(t) + "-answers-" + cache.Digest(fmt.Sprintf("%#v", questions))
	answers, err := cache.Value(w.cache, name, func() (answers []answer.Answer, err error) {
		w.Logf("%s: answering %d questions", t.Label, len(questions))
		err = w.WithEngine(baseline, t, func(e *Engine) error {
			for _, question := range questions {
				right, err := ask(e, question)
				if err != nil {
					return fmt.Errorf("%v: %w", question, err)
				}
				answers = append(answers, right)
			}
			return nil
		})
		return answers, err
	})
	key := answer.Key[Question]{}
	for i, right := range answers {
		key[questions[i]] = right
	}
	return key, err
}
