package exec

// A program that writes its values into the text sends no statement twice, and
// most of its statements take less time than planning them would. So what the
// planner found is also remembered by a statement's form, which leaves out its
// literals. That decides only whether to plan, so at worst it costs an index.
type formCache struct {
	generation int
	// budgets has 0 for a form that no index helps. Otherwise SQLite's own plan may
	// be quick, and gets so many steps before any planning.
	budgets map[uint64]int
}

const maxForms = 1024

func (s *Session) rememberForm(st *Statement, budget int) {
	f := &s.forms
	if st.Explain || st.Hinted {
		return
	}
	if f.budgets == nil || f.generation != s.conn.Generation() || len(f.budgets) == maxForms {
		*f = formCache{s.conn.Generation(), map[uint64]int{}}
	}
	f.budgets[st.Form] = budget
}

// recallForm knows nothing of a text that has run before, which is worth a plan.
func (s *Session) recallForm(st *Statement) (budget int, known bool) {
	if st.hasRun || st.plan != nil || s.forms.generation != s.conn.Generation() {
		return 0, false
	}
	budget, known = s.forms.budgets[st.Form]
	return budget, known
}

// tryUnplanned runs a SELECT on main within a budget. It has no outcome if that is
// not enough.
func (s *Session) tryUnplanned(c *call, budget int) (outcome, error) {
	generation := s.conn.Generation()
	if err := s.conn.Pin("main"); err != nil {
		return outcome{}, onlyIfBusy(err)
	}
	defer s.conn.Unpin("main")
	if s.conn.Generation() != generation || !s.conn.Effects(c.st.Text).Pure {
		return outcome{}, nil
	}
	stmt, err := s.conn.Prepare(c.st.Text)
	if err != nil {
		return outcome{}, nil
	}
	shape := stmt.Shape()
	if !shape.IsConvertible() || stmt.Start(c.ctx, nil, budget) != nil {
		stmt.Close()
		return outcome{}, nil
	}
	rows := stmt.Rows(shape, stmt.Close)
	if rows.Drain() != nil {
		return outcome{}, nil // It is pure, so it can meet any error again.
	}
	return s.holding(rows, []string{"main"})
}
