package records

import (
	"io"
	"slices"
	"strings"
)

// Tab is first, and wins a tie: values seldom hold one.
const delimiters = "\t,;|"

// A trial is the sample as one dialect reads it.
type trial struct {
	dialect
	records []record
	width   int // the commonest number of fields above one, or 1
	votes   int // how well the records agree on that width
}

// try reads up to the first error. The real reading meets and reports that error later.
func try(sample []line, d dialect) trial {
	p := fieldReader{dialect: d, nextLine: func() (line, error) {
		if len(sample) == 0 {
			return line{}, io.EOF
		}
		l := sample[0]
		sample = sample[1:]
		return l, nil
	}}
	t := trial{dialect: d, width: 1}
	for rec, err := p.read(nil); err == nil; rec, err = p.read(nil) {
		t.records = append(t.records, rec)
	}
	t.countVotes()
	return t
}

func (t *trial) countVotes() {
	rows := withoutEmpty(t.records)
	votes := map[int]int{}
	for _, r := range rows {
		n := len(r.fields)
		if votes[n]++; n > 1 && votes[n] >= t.votes {
			t.width, t.votes = n, votes[n]
		}
	}
	// A list of single values may hold a delimiter here and there.
	if len(rows) > 0 && len(rows[0].fields) == 1 && t.votes < min(votes[1], 2+votes[1]/2) {
		t.width, t.votes = 1, 0
		return
	}
	// A title may stand above the table, but a row inside it with no delimiter counts against.
	start := slices.IndexFunc(rows, func(r record) bool { return len(r.fields) == t.width })
	for _, r := range rows[max(start, 0):] {
		if len(r.fields) == 1 && t.votes > 1 {
			t.votes--
		}
	}
}

// trySpaced also recognises files typed as "name, city", with a space after each delimiter.
func trySpaced(sample []line, d dialect) trial {
	t := try(sample, d)
	d.spaced = true
	spaced := try(sample, d)
	for _, r := range t.records {
		if len(r.fields) == spaced.width && !r.empty() {
			if spacedAfterDelimiter(r.fields) && allSpaced(t.records) {
				return spaced
			}
			break
		}
	}
	return t
}

func spacedAfterDelimiter(fields []string) bool {
	return len(fields) > 1 && !slices.ContainsFunc(fields[1:], func(f string) bool {
		return f != "" && f[0] != ' '
	})
}

// allSpaced checks only second fields: later ones may be pieces of a quoted value.
func allSpaced(records []record) bool {
	return !slices.ContainsFunc(records, func(r record) bool {
		return len(r.fields) > 1 && !spacedAfterDelimiter(r.fields[:2])
	})
}

// bestTrial picks the delimiter that gives the most rows of one width.
func bestTrial(sample []line, usual byte, opts Options) (trial, error) {
	if opts.Delimiter != 0 {
		return try(sample, dialect{delimiter: opts.Delimiter, noQuotes: opts.NoQuotes}), nil
	}
	var trials []trial
	for _, delimiter := range []byte(delimiters) {
		trials = append(trials, trySpaced(sample, dialect{delimiter: delimiter, noQuotes: opts.NoQuotes}))
	}
	slices.SortStableFunc(trials, func(a, b trial) int { return b.votes - a.votes })
	best, second := trials[0], trials[1]
	switch {
	case best.votes == 0:
		return try(sample, dialect{delimiter: usual, noQuotes: opts.NoQuotes}), nil
	case best.votes == second.votes && best.delimiter != '\t':
		return trial{}, errorAt(sample[0].number, "both %q and %q could be the delimiter: choose with --delimiter",
			best.delimiter, second.delimiter)
	}
	return best, nil
}

// declaredDelimiter reads the "sep=;" line that Excel understands.
func declaredDelimiter(first line) (byte, bool) {
	rest, ok := strings.CutPrefix(strings.Trim(first.text, `"`), "sep=")
	if !ok || len(rest) != 1 {
		return 0, false
	}
	return rest[0], true
}
