package records

import (
	"database/sql"
	"strings"
)

// plainLines makes a row of each line.
type plainLines struct {
	lines *lineReader
	trim  bool
	value [1]sql.NullString

	mayBeTable bool
}

func (*plainLines) columns() []string { return []string{"line"} }

func (*plainLines) describe() string { return "plain lines" }

func (p *plainLines) notes() []string {
	if !p.mayBeTable {
		return nil
	}
	return []string{"The lines read as prose, but also split evenly: pass --format csv if they are a table."}
}

func (p *plainLines) next() (Row, error) {
	l, err := p.lines.nextFilled()
	if err != nil {
		return Row{}, err
	}
	if p.trim {
		l.text = strings.TrimSpace(l.text)
	}
	p.value[0] = text(l.text)
	return Row{Line: l.number, Values: p.value[:]}, nil
}
