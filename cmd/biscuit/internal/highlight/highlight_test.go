package highlight

import (
	"slices"
	"strings"
	"testing"
)

func TestSpans(t *testing.T) {
	for _, tt := range []struct{ condition, want string }{
		{"s LIKE '%lamp%'", "Desk <LAMP>, lamp"},
		{"t.\"S\" LIKE 'd_sk%' || 'mp'", "<Desk> la<mp>"},
		{"s LIKE '%0!%%' ESCAPE '!'", "5<0%> off"},
		{"s LIKE '%lamp'", "a lamp post"},
		{"s NOT LIKE '%a%'", "a"},
		{"other LIKE '%a%'", "a"},
		{"s LIKE '%a' || other", "a"},
		{"s ILIKE '%STRASSE%'", "Ölige <Straße> 1"},
		{"s GLOB '*[0-9][^]a]?*'", "ab<12é>z"},
		{"s REGEXP 'a+'", "b<aa>b<a>"},
		{"s REGEXP '('", "("},
		{"s LIKE 'a%' OR s GLOB '*z'", "<a>b<z>"},
	} {
		value := strings.NewReplacer("<", "", ">", "").Replace(tt.want)
		got := value
		for _, span := range slices.Backward(Find("SELECT s FROM t WHERE "+tt.condition, nil).Spans("s", value)) {
			got = got[:span.Start] + "<" + got[span.Start:span.End] + ">" + got[span.End:]
		}
		if got != tt.want {
			t.Errorf("%s: got %q, want %q", tt.condition, got, tt.want)
		}
	}
}
