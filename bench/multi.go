package main

import (
	"regexp"
	"slices"
	"strings"
	"time"
)

var (
	// Values are listed more than once to skew their frequencies.
	devices = strings.Fields("phone phone phone phone desktop desktop desktop tablet tv watch")
	kinds   = strings.Fields("view view view view view view click click click search login logout purchase refund")
)

// facetsForm counts the matching rows of each device.
const facetsForm form = "facets"

var multiForms = []form{countForm, first20Form, rowsForm, facetsForm}

// multiFilters are WHERE clauses, in which {name} is a LIKE on that column and
// {not name} a NOT LIKE. The empty one is asked for its facets alone.
var multiFilters = []string{
	"{name} AND {country}",
	"{name} OR {country}",
	"{name} AND {not country}",
	"{name} AND device = 'phone'",
	"{country} AND device <> 'phone' AND kind IN ('purchase', 'refund')",
	"({name} OR {country}) AND NOT (device = 'desktop' OR kind = 'view')",
	"device = 'watch' AND kind = 'refund'",
	"",
}

var patternSlot = regexp.MustCompile(`\{(not )?(\w+)\}`)

// A multiQuery is one filter, in one form, with one draw of patterns.
type multiQuery struct {
	filter        string
	form          form
	name, country string
}

func (q multiQuery) statement(d dialect) statement {
	patterns := map[string]string{"name": q.name, "country": q.country}
	var args []any
	where := patternSlot.ReplaceAllStringFunc(q.filter, func(slot string) string {
		parts := patternSlot.FindStringSubmatch(slot)
		predicate, arg := d.like(parts[2], parts[1] != "", len(args)+1, patterns[parts[2]])
		args = append(args, arg)
		return predicate
	})
	if q.form != facetsForm {
		return bind(q.form.sql(d.star(), "t", where, "id"), args...)
	}
	if where != "" {
		where = " WHERE " + where
	}
	return bind("SELECT device, count(*) FROM t"+where+" GROUP BY device", args...)
}

type multiCell struct {
	engine, filter string
	form           form
}

type multiRun struct {
	queries []multiQuery
	key     answerKey[multiQuery]
	times   map[multiCell][]time.Duration // each query's, and under allFilters too
	counts  int                           // our count and facet statements
	indexed int                           // those of them whose plan names an index
}

const allFilters = "geometric mean"

// multiSuite searches a table of events on several columns at once.
func multiSuite(w *workspace, r *report) error {
	users, err := w.values(usersCorpus, w.rows)
	if err != nil {
		return err
	}
	countries, err := w.values(countriesCorpus, w.rows)
	if err != nil {
		return err
	}
	run := &multiRun{key: answerKey[multiQuery]{}, times: map[multiCell][]time.Duration{}}
	if run.queries, err = drawMultiQueries(users, countries, w.fewPatterns()); err != nil {
		return err
	}
	skipped := skips{}
	if err := w.withEngines(w.contenders(), eventsTable(users, countries), skipped, run.measure); err != nil {
		return err
	}
	run.print(r, skipped.ran(w.contenders(), r))
	return nil
}

func eventsTable(users, countries []string) table {
	device := chooseMany(seeded("device"), devices, len(users))
	kind := chooseMany(seeded("kind"), kinds, len(users))
	return table{
		label:   "events",
		columns: []column{{"name", patternColumn}, {"country", patternColumn}, {"device", filterColumn}, {"kind", filterColumn}},
		rows:    len(users),
		row:     func(i int) []any { return []any{int64(i + 1), users[i], countries[i], device[i], kind[i]} },
	}
}

// drawMultiQueries gives each filter n pairs of patterns of its own, and a whole
// form comes before the next, so that no search finds the caches warmed by the
// one before. Countries take the infix, as a search box would send.
func drawMultiQueries(users, countries []string, n int) ([]multiQuery, error) {
	namePatterns, err := drawNames(users, n*len(multiFilters))
	if err != nil {
		return nil, err
	}
	countryPatterns, err := infixClass.draw(countries, len(namePatterns))
	if err != nil {
		return nil, err
	}
	var queries []multiQuery
	for _, f := range multiForms {
		for i, name := range namePatterns {
			filter := multiFilters[i%len(multiFilters)]
			if filter != "" || f == facetsForm {
				queries = append(queries, multiQuery{filter, f, name, countryPatterns[i]})
			}
		}
	}
	return queries, nil
}

// drawNames returns n patterns: one of a class for each filter, and then the
// next class.
func drawNames(users []string, n int) ([]string, error) {
	nameClasses := []class{infixClass, shortClass, prefixClass, holesClass, suffixClass, partsClass}
	var patterns []string
	for round := 0; len(patterns) < n; round++ {
		drawn, err := nameClasses[round%len(nameClasses)].draw(users, len(patterns)+len(multiFilters))
		if err != nil {
			return nil, err
		}
		patterns = append(patterns, drawn[len(patterns):]...)
	}
	return patterns, nil
}

func (run *multiRun) measure(e *engine) error {
	// An untimed scan brings the table into memory.
	if _, err := ask(e.db, bind("SELECT min(name), min(kind) FROM t")); err != nil {
		return err
	}
	times := firstRuns{}
	for _, q := range run.queries {
		s := q.statement(e)
		took, err := times.time(e.db, s, func(got answer) error { return run.key.check(q, got) })
		if err != nil {
			return err
		}
		for _, c := range []multiCell{{e.name, q.filter, q.form}, {e.name, allFilters, q.form}} {
			run.times[c] = append(run.times[c], took)
		}
		if e.name == oursName && (q.form == countForm || q.form == facetsForm) {
			if err := run.recordPlan(e, s); err != nil {
				return err
			}
		}
	}
	return nil
}

func (run *multiRun) recordPlan(e *engine, s statement) error {
	indexed, err := planHas(e.db, s, usesPatternIndex, usesBitmapIndex)
	run.counts++
	if indexed {
		run.indexed++
	}
	return err
}

func (run *multiRun) print(r *report, engines []string) {
	r.printf("`{name}` is a LIKE on that column. `device` and `kind` have a bitmap index in %s, "+
		"b-trees in fts5 and postgres, and no index in the others.", oursName)
	for _, f := range multiForms {
		var rows [][]string
		for _, filter := range append(slices.Clone(multiFilters), allFilters) {
			if _, ok := run.times[multiCell{baselineName, filter, f}]; ok {
				rows = append(rows, run.row(filter, f, engines))
			}
		}
		r.table(append([]string{f.String()}, engines...), rows)
	}
	r.all("every count and facet count uses an index", run.indexed, run.counts)
}

func (run *multiRun) row(filter string, f form, engines []string) []string {
	row := []string{filter}
	if filter == "" {
		row[0] = "every row"
	}
	baseline := geometricMean(run.times[multiCell{baselineName, filter, f}])
	for _, engine := range engines {
		row = append(row, formatAgainst(geometricMean(run.times[multiCell{engine, filter, f}]), baseline))
	}
	return row
}
