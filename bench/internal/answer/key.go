package answer

import "fmt"

// Expect runs s, and fails unless its answer is want.
func Expect(q Querier, s Statement, want Answer) error {
	got, err := Ask(q, s)
	if err == nil {
		err = got.Check(want)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", s, err)
	}
	return nil
}

// A Key holds the right answer to each question. The baseline fills it
// in the pass that times it, and every later answer is held against it.
type Key[K comparable] map[K]Answer

// Check records the first answer to a question, and compares the later ones.
func (key Key[K]) Check(question K, got Answer) error {
	if want, ok := key[question]; ok {
		return got.Check(want)
	}
	key[question] = got
	return nil
}
