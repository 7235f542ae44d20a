package report

import (
	"strings"
	"testing"
)

func TestVerdicts(t *testing.T) {
	var r Report
	r.AtLeast("fast", 400, 400)
	r.AtLeast("slow", 399, 400)
	r.AtMost("small", 2, 2)
	r.AtMost("large", 2.1, 2)
	r.All("some", 1, 2)
	for i, want := range []verdict{met, missed, met, missed, missed} {
		if got := r.targets[i]; got.verdict != want {
			t.Errorf("%s is %s, want %s", got.goal, got.verdict, want)
		}
	}
}

func TestTableIsMarkdown(t *testing.T) {
	var out strings.Builder
	New(&out).Table([]string{"shape", "gain"}, [][]string{{"a || b", Ratio(2060.4)}})
	want := "| shape    | gain   |\n| -------- | ------ |\n| a \\|\\| b | 2,060x |\n\n"
	if out.String() != want {
		t.Errorf("got\n%swant\n%s", &out, want)
	}
}
