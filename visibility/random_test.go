package visibility_test

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/biscuitsql/biscuitsql/internal/testkit/twin"
)

var lifeSteps = flag.Int("lives.steps", 150, "the length of each story in TestRandomLives")

// story creates, drops, loads and rebuilds indexes among writes of two programs.
type story struct {
	fixture
	rng     *rand.Rand
	size    int
	indexes []storyIndex
}

type storyIndex struct {
	name, definition string
	search           string // empty if only biscuit_check can use it
	exists           bool
}

func TestRandomLives(t *testing.T) {
	for seed, table := range []string{keyed, unkeyed, withoutRowid} {
		for _, size := range []int{300, rows} {
			t.Run(fmt.Sprint(seed, " ", size), func(t *testing.T) {
				s := story{open(t, table, size), rand.New(rand.NewPCG(uint64(seed), uint64(size))), size, []storyIndex{
					{name: "on_a", definition: "bitmap (a)", search: "a = 3"},
					{name: "on_b", definition: "bitmap (b) WHERE a > 2", search: "b = 3 AND a > 2"},
					{name: "on_s", definition: "biscuit (s)", search: "s LIKE '%7_'"},
					{name: "on_sum", definition: "digest (a + b)" + newTally(t, "sum").with()},
				}}
				for range *lifeSteps {
					s.step()
				}
			})
		}
	}
}

func (s *story) step() {
	index := &s.indexes[s.rng.IntN(len(s.indexes))]
	switch n := s.rng.IntN(20); {
	case !index.exists:
		s.ours(index.create())
		index.exists = true
	case n < 3:
		s.ours(s.write())
	case n < 6:
		s.plain(s.write())
	case n < 8:
		s.reopen("")
	case n == 8:
		s.ours(`DROP INDEX ` + index.name)
		index.exists = false
	case n == 9:
		s.ours(`REINDEX ` + index.name)
	case n == 10:
		s.plain(s.write() + `; VACUUM`)
	case n == 11:
		s.inTransaction(index)
	default:
		s.use(s.Ours, index)
	}
}

func (x *storyIndex) create() string { return `CREATE INDEX ` + x.name + ` ON t USING ` + x.definition }

func (s *story) write() string {
	first := s.rng.IntN(s.size)
	last := first + []int{0, 5, s.size / 10, s.size}[s.rng.IntN(4)]
	some := fmt.Sprintf(" WHERE id BETWEEN %d AND %d", first, last)
	return []string{
		`UPDATE t SET a = (a + 1) % 7` + some,
		`UPDATE t SET b = (b + 1) % 5` + some,
		`UPDATE t SET s = 'row ' || (id * a)` + some,
		`DELETE FROM t` + some + ` AND id % 3 = 0`,
		`DELETE FROM t` + some + `;` + insert(first, last),
	}[s.rng.IntN(5)]
}

func (s *story) inTransaction(index *storyIndex) {
	tx, err := s.Ours.Begin()
	if err != nil {
		s.T.Fatal(err)
	}
	twin.Exec(s.T, tx, s.write()+`; DROP INDEX `+index.name+`;`+s.write()+`;`+index.create()+`;`+s.write())
	s.use(tx, index)
	end := []func() error{tx.Commit, tx.Rollback}[s.rng.IntN(2)]
	if err := end(); err != nil {
		s.T.Fatal(err)
	}
}

func (s *story) use(q twin.Querier, index *storyIndex) {
	got, want := twin.Ask(q, `SELECT biscuit_check(?)`, index.name), twin.Ask(q, `SELECT 'ok'`)
	if index.search != "" && s.rng.IntN(3) > 0 {
		got = twin.Ask(q, `SELECT id FROM t INDEXED BY `+index.name+` WHERE `+index.search+` ORDER BY id`)
		want = twin.Ask(q, `SELECT id FROM t NOT INDEXED WHERE `+index.search+` ORDER BY id`)
	}
	if got.Err != nil || fmt.Sprint(got.Rows) != fmt.Sprint(want.Rows) {
		s.T.Fatalf("%s:\n got %v\nwant %v", index.name, got, want)
	}
}
