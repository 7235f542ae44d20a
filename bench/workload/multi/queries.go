package multi

import (
	"regexp"
	"strings"

	"github.com/biscuitsql/biscuitsql/bench/internal/answer"
	"github.com/biscuitsql/biscuitsql/bench/internal/corpus"
	"github.com/biscuitsql/biscuitsql/bench/internal/engine"
)

var (
	// Values are listed more than once to skew their frequencies.
	devices = strings.Fields("phone phone phone phone desktop desktop desktop tablet tv watch")
	kinds   = strings.Fields("view view view view view view click click click search login logout purchase refund")
)

// facetsForm counts the matching rows of each device.
const facetsForm engine.Form = "facets"

var forms = []engine.Form{engine.Count, engine.First20, engine.AllRows, facetsForm}

// filters are WHERE clauses, in which {name} is a LIKE on that column and
// {not name} a NOT LIKE. The empty one is asked for its facets alone.
var filters = []string{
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

// A query is one filter, in one form, with one draw of patterns.
type query struct {
	filter        string
	form          engine.Form
	name, country string
}

func (q query) statement(d engine.Dialect) answer.Statement {
	patterns := map[string]string{"name": q.name, "country": q.country}
	var args []any
	where := patternSlot.ReplaceAllStringFunc(q.filter, func(slot string) string {
		parts := patternSlot.FindStringSubmatch(slot)
		predicate, arg := d.Like(parts[2], parts[1] != "", len(args)+1, patterns[parts[2]])
		args = append(args, arg)
		return predicate
	})
	if q.form != facetsForm {
		return answer.Bind(q.form.SQL(d.Star(), "t", where, "id"), args...)
	}
	if where != "" {
		where = " WHERE " + where
	}
	return answer.Bind("SELECT device, count(*) FROM t"+where+" GROUP BY device", args...)
}

func eventsTable(users, countries []string) engine.Table {
	device := corpus.ChooseMany(corpus.Seeded("device"), devices, len(users))
	kind := corpus.ChooseMany(corpus.Seeded("kind"), kinds, len(users))
	return engine.Table{
		Label: "events",
		Columns: []engine.Column{
			engine.PatternColumn("name"), engine.PatternColumn("country"),
			engine.FilterColumn("device"), engine.FilterColumn("kind"),
		},
		Rows: len(users),
		Row:  func(i int) []any { return []any{int64(i + 1), users[i], countries[i], device[i], kind[i]} },
	}
}

// drawQueries gives each filter n pairs of patterns of its own, and a whole
// form comes before the next, so that no search finds the caches warmed by the
// one before. Countries take the infix, as a search box would send.
func drawQueries(users, countries []string, n int) ([]query, error) {
	namePatterns, err := drawNames(users, n*len(filters))
	if err != nil {
		return nil, err
	}
	countryPatterns, err := corpus.Infix.Draw(countries, len(namePatterns))
	if err != nil {
		return nil, err
	}
	var queries []query
	for _, f := range forms {
		for i, name := range namePatterns {
			filter := filters[i%len(filters)]
			if filter != "" || f == facetsForm {
				queries = append(queries, query{filter, f, name, countryPatterns[i]})
			}
		}
	}
	return queries, nil
}

// drawNames returns n patterns: one of a class for each filter, and then the
// next class.
func drawNames(users []string, n int) ([]string, error) {
	nameClasses := []corpus.Class{corpus.Infix, corpus.Short, corpus.Prefix, corpus.Holes, corpus.Suffix, corpus.Parts}
	var patterns []string
	for round := 0; len(patterns) < n; round++ {
		drawn, err := nameClasses[round%len(nameClasses)].Draw(users, len(patterns)+len(filters))
		if err != nil {
			return nil, err
		}
		patterns = append(patterns, drawn[len(patterns):]...)
	}
	return patterns, nil
}
