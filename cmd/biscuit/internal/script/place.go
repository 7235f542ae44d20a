package script

import (
	"regexp"
	"slices"
	"sort"
	"strings"

	sqltext "github.com/biscuitsql/biscuitsql/sql"
)

// maxSearched keeps the search for an error's place quick.
const maxSearched = 1 << 20

var (
	aboutToken = regexp.MustCompile(`(?s)^(?:near "(.*)": syntax error|unrecognized token: "(.*)")$`)
	aboutName  = regexp.MustCompile(`(?s)^(?:no such [a-z ]+: |ambiguous column name: |table .* has no column named |` +
		`wrong number of arguments to function |misuse of [a-z ]+ function )"?(?:main\.)?(.*?)(?:\(\)|" - should this .*)?$`)
)

// Place finds the offset in s that an error of SQLite's is about. go-sqlite3 does
// not pass on sqlite3_error_offset, so the place comes from the message. Prepare
// compiles a statement without running it.
func (s Statement) Place(failure error, prepare func(string) error) (offset int, found bool) {
	if len(s) > maxSearched {
		return 0, false
	}
	message := failure.Error()
	tokens := slices.Collect(sqltext.Tokens(string(s)))
	if m := aboutToken.FindStringSubmatch(message); m != nil {
		return s.placeOfToken(tokens, m[1]+m[2], func(prefix string) bool {
			err := prepare(prefix)
			return err != nil && err.Error() == message
		})
	}
	if m := aboutName.FindStringSubmatch(message); m != nil {
		return placeOfName(tokens, m[1])
	}
	if message == "incomplete input" && len(tokens) > 0 {
		return tokens[len(tokens)-1].End(), true
	}
	return 0, false
}

// placeOfToken chooses among equal tokens: a parser stops at the first that is
// wrong, so the shortest prefix that fails in the same way ends in it.
func (s Statement) placeOfToken(tokens []sqltext.Token, text string, failsAlike func(prefix string) bool) (int, bool) {
	tokens = slices.DeleteFunc(tokens, func(t sqltext.Token) bool { return strings.TrimSpace(t.Text()) != strings.TrimSpace(text) })
	switch {
	case len(tokens) == 1:
		return tokens[0].Start(), true
	case s.Keyword() == "PRAGMA": // some take effect when they are compiled
		return 0, false
	}
	i := sort.Search(len(tokens), func(i int) bool { return failsAlike(string(s[:tokens[i].End()])) })
	if i == len(tokens) {
		return 0, false
	}
	return tokens[i].Start(), true
}

// placeOfName finds the first use of a name, which may be qualified.
func placeOfName(tokens []sqltext.Token, name string) (int, bool) {
	for i, t := range tokens {
		if !t.IsName() || i > 0 && tokens[i-1].Is(".", "as") {
			continue
		}
		spelled := t.Value()
		for rest := tokens[i+1:]; len(rest) > 1 && rest[0].Is("."); rest = rest[2:] {
			spelled += "." + rest[1].Value()
		}
		if sqltext.SameName(spelled, name) || sqltext.SameName(spelled, "main."+name) {
			return t.Start(), true
		}
	}
	return 0, false
}
