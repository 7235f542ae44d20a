package records

import (
	"cmp"
	"slices"
	"strings"
)

// tryQuoting reads the sample as RFC 4180 has it, unless backslashes or single
// quotes explain it better.
func tryQuoting(sample []line, delimiter byte, opts Options, try func([]line, dialect) trial) trial {
	d := dialect{delimiter: delimiter, quote: cmp.Or(opts.Quote, '"')}
	if opts.Escape != 0 && opts.Escape != d.quote {
		d.escape, d.escapesBare = opts.Escape, true
	}
	if opts.NoQuotes {
		d.quote = 0
		return try(sample, d)
	}
	best := try(sample, d)
	if opts.Escape == 0 && best.broken > 0 && sampleHas(sample, `\`+string(d.quote)) {
		escaped := d
		escaped.escape = '\\'
		if t := try(sample, escaped); t.broken < best.broken {
			return t
		}
	}
	if opts.Quote == 0 && !best.usesQuotes() && sampleHas(sample, "'") {
		d.quote = '\''
		if t := try(sample, d); t.broken == 0 && t.explainsMoreThan(best) {
			return t
		}
	}
	return best
}

func sampleHas(sample []line, s string) bool {
	return slices.ContainsFunc(sample, func(l line) bool { return strings.Contains(l.text, s) })
}

func (t trial) usesQuotes() bool {
	return slices.ContainsFunc(t.records, func(r record) bool { return r.quoted > 0 })
}

// explainsMoreThan reports whether t's quotes even out the rows, or enclose a whole row.
func (t trial) explainsMoreThan(other trial) bool {
	return t.votes > other.votes || t.votes == other.votes && t.width > 1 && t.records[0].quoted == t.width
}
