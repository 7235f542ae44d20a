package screens

import (
	"strings"

	"github.com/biscuitsql/biscuitsql/bench/internal/corpus"
	"github.com/biscuitsql/biscuitsql/bench/internal/engine"
)

const (
	rowsPerPerson = 10
	rowsPerOwner  = 30
	rowsPerDir    = 100
	rowsPerWord   = 5
	// With a space, a word takes about this many bytes.
	wordBytes = 9
)

// A mailbox is the database of a mail program. The tables msg, note, contact
// and file have all the rows, and the others a share.
type mailbox struct {
	vocabulary
	rows        int
	first, last []string // of contact
	paths       []string // of dir
	fileNames   []string
}

func newMailbox(rows int) *mailbox {
	v := newVocabulary(rows / rowsPerWord)
	return &mailbox{
		vocabulary: v,
		rows:       rows,
		first:      v.column("first", rows, 1),
		last:       v.column("last", rows, 1),
		paths:      v.column("path", rows/rowsPerDir, 2),
		fileNames:  v.column("file", rows, 2),
	}
}

// table describes the whole file. Both drivers get its b-trees and statistics.
func (m *mailbox) table() engine.Table {
	t := m.messages()
	t.Label = "mailbox"
	t.Related = []engine.Table{
		m.notes(), m.contacts(), m.files(),
		textTable("person", "name", m.column("person", m.rows/rowsPerPerson, 2)),
		textTable("dir", "path", m.paths),
		textTable("term", "word", m.words),
		textTable("page", "body", m.column("page", 1+m.rows/300, 10_000/wordBytes)),
		textTable("book", "body", m.column("book", 1+m.rows/3000, 100_000/wordBytes)),
	}
	t.Extra = []string{
		"CREATE INDEX msg_sender ON msg (sender)",
		"CREATE INDEX msg_owner ON msg (owner)",
		"CREATE INDEX msg_at ON msg (at)",
		"CREATE INDEX note_parent ON note (parent)",
		"CREATE INDEX file_dir ON file (dir)",
		"CREATE VIRTUAL TABLE f USING fts4(body)",
		"INSERT INTO f (docid, body) SELECT id, name FROM file",
		"CREATE TABLE picked (id INTEGER, subject TEXT)",
		"CREATE VIEW live AS SELECT id, subject, body FROM msg WHERE deleted_at IS NULL",
		"ANALYZE",
	}
	t.Indexes = []string{
		"CREATE INDEX msg_text ON msg USING biscuit (subject, body)",
		"CREATE INDEX msg_tag ON msg USING biscuit (json_extract(meta, '$.tag'))",
		"CREATE INDEX msg_state ON msg USING bitmap (state, flagged)",
		"CREATE INDEX note_body ON note USING biscuit (body)",
		"CREATE INDEX contact_names ON contact USING biscuit (first, last, nick)",
		"CREATE INDEX contact_city ON contact USING biscuit (unaccent(city))",
		"CREATE INDEX contact_handle ON contact USING biscuit (substr(handle, 2))",
		"CREATE INDEX contact_title ON contact USING biscuit (title) WHERE nick IS NULL",
		"CREATE INDEX file_name ON file USING biscuit (name)",
		"CREATE INDEX person_name ON person USING biscuit (name)",
		"CREATE INDEX dir_path ON dir USING biscuit (path)",
		"CREATE INDEX page_body ON page USING biscuit (body)",
		"CREATE INDEX book_body ON book USING biscuit (body)",
	}
	return t
}

func (m *mailbox) messages() engine.Table {
	subjects, bodies, tags := m.column("subject", m.rows, 3), m.column("body", m.rows, bodyWords), m.column("tag", m.rows, 1)
	states := corpus.ChooseMany(corpus.Seeded("state"), strings.Fields("open open open closed closed held spam"), m.rows)
	row := func(i int) []any {
		return []any{
			int64(i + 1), subjects[i], bodies[i],
			scatter(i, m.rows/rowsPerPerson), int64(i%(m.rows/rowsPerOwner) + 1), scatter(i, m.rows),
			nullUnless(i%50 != 0, states[i]), int64(i % 3 % 2), nullUnless(i%10 == 3, int64(i)),
			`{"tag":"` + tags[i] + `"}`,
		}
	}
	text, integer := engine.TextColumn, engine.IntegerColumn
	return engine.Table{Name: "msg", Rows: m.rows, Row: row, Columns: []engine.Column{
		text("subject"), text("body"),
		integer("sender"), integer("owner"), integer("at"),
		text("state"), integer("flagged"), integer("deleted_at"),
		text("meta"),
	}}
}

// notes gives every other message two notes.
func (m *mailbox) notes() engine.Table {
	bodies := m.column("note", m.rows, 5)
	return engine.Table{
		Name: "note", Rows: m.rows,
		Columns: []engine.Column{engine.IntegerColumn("parent"), engine.TextColumn("body")},
		Row:     func(i int) []any { return []any{int64(i + 1), int64(i - i%2 + 1), bodies[i]} },
	}
}

func (m *mailbox) contacts() engine.Table {
	addAccents := strings.NewReplacer("e", "é", "o", "ô", "u", "ü").Replace
	words := m.column("contact", m.rows+3, 1)
	row := func(i int) []any {
		return []any{
			int64(i + 1), m.first[i], m.last[i], nullUnless(i%5 == 0, words[i]),
			addAccents(words[i+1]), "@" + words[i+2], words[i+3],
		}
	}
	text := engine.TextColumn
	return engine.Table{Name: "contact", Rows: m.rows, Row: row, Columns: []engine.Column{
		text("first"), text("last"), text("nick"),
		text("city"), text("handle"), text("title"),
	}}
}

func (m *mailbox) files() engine.Table {
	return engine.Table{
		Name: "file", Rows: m.rows,
		Columns: []engine.Column{engine.IntegerColumn("dir"), engine.TextColumn("name")},
		Row:     func(i int) []any { return []any{int64(i + 1), int64(m.dirOf(i) + 1), m.fileNames[i]} },
	}
}

func (m *mailbox) dirOf(file int) int { return file / rowsPerDir % len(m.paths) }

func textTable(name, column string, values []string) engine.Table {
	return engine.Table{
		Name: name, Rows: len(values),
		Columns: []engine.Column{engine.TextColumn(column)},
		Row:     func(i int) []any { return []any{int64(i + 1), values[i]} },
	}
}

// scatter spreads the rows over 1 to n, far from their neighbours. The factor
// is a prime, so n rows get n different values.
func scatter(i, n int) int64 { return int64(i)*7919%int64(n) + 1 }

func nullUnless(present bool, value any) any {
	if present {
		return value
	}
	return nil
}
