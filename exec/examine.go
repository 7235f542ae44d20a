package exec

import (
	"errors"

	"github.com/biscuitsql/biscuitsql/internal/plan"
)

// Examination is what is known of a statement without running it.
type Examination struct {
	Plan  *plan.Plan
	Notes []plan.Note
	// Own is how SQLite would run it.
	Own plan.SQLitePlan
}

// Examine plans a SELECT, INSERT, UPDATE or DELETE.
func (s *Session) Examine(st *Statement) (e Examination, err error) {
	if st.Explain || !st.isPlannable() {
		return e, errors.New("only a SELECT, INSERT, UPDATE or DELETE that reads a table can use an index")
	}
	if err := s.schemas.Look(); err != nil {
		return e, err
	}
	e.Plan, err = plan.Make(s.conn, s.schemas, st.Text)
	if err != nil {
		return e, err
	}
	e.Own, err = plan.Explain(s.conn, e.Plan.Written, nil)
	e.Notes = plan.Notes(s.conn, s.schemas, st.Text)
	return e, err
}
