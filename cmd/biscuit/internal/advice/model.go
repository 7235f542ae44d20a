package advice

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/mattn/go-sqlite3"

	"github.com/biscuitsql/biscuitsql/exec"
	_ "github.com/biscuitsql/biscuitsql/internal/method/list" // what can be advised
)

// model is a database in memory, with a file's schema and none of its rows.
type model struct {
	session   *exec.Session
	sqlite    *sqlite3.SQLiteConn
	statement string
	// first is of the statement before any index was added.
	first exec.Examination
	names int
}

func newModel(ctx context.Context, schema []string, statement string) (*model, error) {
	conn, err := new(sqlite3.SQLiteDriver).Open(":memory:")
	if err != nil {
		return nil, err
	}
	m := &model{statement: statement}
	m.sqlite, _ = conn.(*sqlite3.SQLiteConn)
	m.session, err = new(exec.Pool).NewSession(m.sqlite)
	if err != nil {
		return nil, err
	}
	// An object may need the application's own collation or module. That matters only
	// if the statement needs the object.
	var missing []error
	for _, create := range schema {
		missing = append(missing, m.run(ctx, create))
	}
	m.first, err = m.examine()
	if err != nil {
		m.close()
		return nil, errors.Join(err, errors.Join(missing...))
	}
	return m, nil
}

func (m *model) close() { _ = m.session.Close() } // It has nothing to lose.

func (m *model) run(ctx context.Context, text string) error {
	st := m.session.Statement(text)
	_, err := m.session.Exec(ctx, st, nil, exec.Direct{Conn: m.sqlite, Text: st.Text})
	return err
}

func (m *model) examine() (exec.Examination, error) {
	st := m.session.Statement(m.statement)
	if strings.TrimSpace(st.Rest) != "" {
		return exec.Examination{}, errors.New("give one statement, with nothing after its semicolon")
	}
	return m.session.Examine(st)
}

// create reports whether the method accepts the index.
func (m *model) create(ctx context.Context, c *candidate) bool {
	m.names++
	c.name = fmt.Sprint("advised_index_", m.names)
	return m.run(ctx, c.statement(c.name)) == nil
}

func (m *model) drop(ctx context.Context, c *candidate) error {
	return m.run(ctx, "DROP INDEX "+c.name)
}

// part is a part of the statement, and a key that it needs.
type part struct{ text, key string }

type parts map[part]bool

func (m *model) served() (parts, error) {
	e, err := m.examine()
	if err != nil {
		return nil, err
	}
	served := parts{}
	for _, s := range e.Plan.Services() {
		for _, key := range s.Column.Keys {
			served[part{s.Part, key.Canonical}] = true
		}
	}
	return served, nil
}

func (p parts) includes(other parts) bool {
	for part := range other {
		if !p[part] {
			return false
		}
	}
	return true
}
