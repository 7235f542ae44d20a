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
	sound   []record // those with no broken quote
	broken  int
	width   int // the commonest number of fields above one, or 1
	votes   int // how well the records agree on that width
}

// try takes a line with a broken quote as it stands. The real reading reports it later.
func try(sample []line, d dialect) trial {
	at := 0
	nextLine := func() (line, error) {
		if at == len(sample) {
			return line{}, io.EOF
		}
		at++
		return sample[at-1], nil
	}
	p := fieldReader{dialect: d, nextLine: nextLine}
	unquoted := fieldReader{dialect: dialect{delimiter: d.delimiter}, nextLine: nextLine}
	t := trial{dialect: d, width: 1}
	for at < len(sample) {
		start := at
		rec, err := p.read(nil)
		if err != nil {
			t.broken++
			at = start
			rec, _ = unquoted.read(nil) // of too many fields, it has the first
		} else {
			t.sound = append(t.sound, rec)
		}
		t.records = append(t.records, rec)
	}
	t.countVotes()
	return t
}

func (t *trial) countVotes() {
	rows := withoutEmpty(t.sound)
	votes := map[int]int{}
	for _, r := range rows {
		n := len(r.fields)
		votes[n]++
		if n > 1 && votes[n] >= t.votes {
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
// Some writers leave the space out before a quote.
func allSpaced(records []record) bool {
	return !slices.ContainsFunc(records, func(r record) bool {
		quotesLaterField := r.quoted > 1 || r.quoted == 1 && !r.opensQuoted
		return len(r.fields) > 1 && !quotesLaterField && !spacedAfterDelimiter(r.fields[:2])
	})
}

// bestTrial picks the delimiter that gives the most rows of one width. With the
// error for a tie, it returns one of the two.
func bestTrial(sample []line, usual byte, opts Options) (trial, error) {
	if opts.Delimiter != 0 {
		return tryQuoting(sample, opts.Delimiter, opts, try), nil
	}
	var trials []trial
	for _, delimiter := range []byte(delimiters) {
		trials = append(trials, tryQuoting(sample, delimiter, opts, trySpaced))
	}
	slices.SortStableFunc(trials, func(a, b trial) int { return b.votes - a.votes })
	best, second := trials[0], trials[1]
	switch {
	case best.votes == 0:
		return withoutDelimiter(sample, usual, opts), nil
	case best.votes > second.votes, best.delimiter == '\t', 2*best.untidy() < second.untidy():
		return best, nil
	case 2*second.untidy() < best.untidy():
		return second, nil
	}
	return best, errorAt(sample[0].number, "both %q and %q could be the delimiter: choose with --delimiter",
		best.delimiter, second.delimiter)
}

// withoutDelimiter reads one column, unless quotes show that spaces part the fields, as R writes them.
func withoutDelimiter(sample []line, usual byte, opts Options) trial {
	single := tryQuoting(sample, usual, opts, try)
	if spaces := tryQuoting(sample, ' ', opts, try); single.broken > 0 && spaces.broken == 0 && spaces.records[0].opensQuoted {
		return spaces
	}
	return single
}

// untidy counts the cells that still hold a delimiter, other than in a value such as -12,50.
func (t trial) untidy() int {
	n := 0
	for _, r := range t.records {
		n += countFunc(r.fields, func(f string) bool { return strings.ContainsAny(f, delimiters) && kindOf(f) == words })
	}
	return n
}

// declaredDelimiter reads the "sep=;" line that Excel understands.
func declaredDelimiter(first line) (byte, bool) {
	rest, ok := strings.CutPrefix(strings.Trim(first.text, `"`), "sep=")
	if !ok || len(rest) != 1 {
		return 0, false
	}
	return rest[0], true
}
