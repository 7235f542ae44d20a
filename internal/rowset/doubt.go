package rowset

import (
	"slices"

	"github.com/biscuitsql/biscuitsql/internal/method"
)

// HasDoubts reports whether the set may have rows that its exact terms would not pass.
func (s *Set) HasDoubts() bool { return anyDoubts(s.searches) }

func (n *intersection) HasDoubts() bool { return anyDoubts(n.searches) }

func (u *union) HasDoubts() bool { return anyDoubts(u.searches) }

func anyDoubts(searches []method.Search) bool {
	return slices.ContainsFunc(searches, func(search method.Search) bool {
		doubter, ok := search.(method.Doubter)
		return ok && doubter.HasDoubts()
	})
}
