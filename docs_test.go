package biscuitsql_test

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/biscuitsql/biscuitsql/internal/testkit/twin"
)

func read(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

// snippets returns a page's fenced blocks in one language.
func snippets(t *testing.T, page, language string) (blocks []string) {
	t.Helper()
	for _, match := range regexp.MustCompile("(?s)```"+language+"\n(.*?)```").FindAllStringSubmatch(read(t, page), -1) {
		blocks = append(blocks, match[1])
	}
	return blocks
}

func manual(t *testing.T) []string {
	t.Helper()
	pages, err := filepath.Glob("docs/*.md")
	if err != nil {
		t.Fatal(err)
	}
	return pages
}

// These pages are tested beside the tool, the ORMs and LiteFS.
var testedElsewhere = []string{"tool.md", "import.md", "shell.md", "orms.md", "replicas.md"}

func TestSQLInTheManualRuns(t *testing.T) {
	ran := 0
	for _, page := range manual(t) {
		if slices.Contains(testedElsewhere, filepath.Base(page)) {
			continue
		}
		t.Run(filepath.Base(page), func(t *testing.T) {
			db := twin.Open(t, "")
			db.Ours.SetMaxOpenConns(1)
			for _, script := range snippets(t, page, "sql") {
				twin.Exec(t, db.Ours, script)
				ran++
			}
		})
	}
	if ran == 0 {
		t.Error("the manual has no SQL")
	}
}

func TestHybridSearchInTheManualUsesBothIndexes(t *testing.T) {
	db, blocks := twin.Open(t, ""), snippets(t, "docs/fulltext.md", "sql")
	indexes, search, _ := strings.Cut(blocks[len(blocks)-1], "\n\n")
	twin.Exec(t, db.Ours, blocks[0]+indexes+`
		WITH RECURSIVE n(i) AS (SELECT 3 UNION ALL SELECT i + 1 FROM n WHERE i < 9000)
		INSERT INTO articles SELECT i, '', iif(i % 3, 'desk', 'lamp') || replace(hex(zeroblob(i % 500)), '00', ' oak'),
			iif(i % 2, 'live', 'draft'), vector(json_array(i % 97, 50)) FROM n;
		INSERT INTO articles VALUES (-1, '', 'lamp lamp lamp', 'live', vector('[1, 0]'));
		INSERT INTO articles SELECT -2, title, body, 'draft', embedding FROM articles WHERE id = -1`)
	twin.Check(t, db.Ours) // It waits for every index.
	plan := twin.Plan(t, db.Ours, search)
	for _, part := range []string{"ORDERED USING FULLTEXT", "ORDERED USING HNSW", "BITMAP INDEX articles_state"} {
		if !strings.Contains(plan, part) {
			t.Errorf("the plan lacks %s:\n%s", part, plan)
		}
	}
	// The live one of the two best rows is first in both lists.
	if got := twin.Ask(db.Ours, search); len(got.Rows) != 10 || got.Rows[0][0] != int64(-1) || got.Rows[0][1] != 2.0/61 || got.Rows[1][0] == int64(-2) {
		t.Errorf("got %v", got)
	}
}

func TestGoInTheManualIsFromExamples(t *testing.T) {
	squeeze := func(code string) string { return strings.Join(strings.Fields(code), " ") }
	examples, blocks := squeeze(read(t, "driver/example_test.go")), snippets(t, "docs/options.md", "go")
	for _, code := range blocks {
		if !strings.Contains(examples, squeeze(code)) {
			t.Errorf("no example has\n%s", code)
		}
	}
	if len(blocks) == 0 {
		t.Error("the page has no Go")
	}
}

// anchors returns the names that GitHub gives to a page's headings.
func anchors(t *testing.T, page string) (names []string) {
	t.Helper()
	for _, heading := range regexp.MustCompile(`(?m)^#+ (.*)`).FindAllStringSubmatch(read(t, page), -1) {
		words := regexp.MustCompile(`[^\w -]`).ReplaceAllString(strings.ToLower(heading[1]), "")
		names = append(names, strings.ReplaceAll(words, " ", "-"))
	}
	return names
}

func TestLinksInTheManualLeadSomewhere(t *testing.T) {
	links := regexp.MustCompile(`\]\(([\w./-]*)(?:#([\w-]+))?\)`)
	for _, page := range append(manual(t), "README.md", "CONTRIBUTING.md") {
		for _, link := range links.FindAllStringSubmatch(read(t, page), -1) {
			target, anchor := page, link[2]
			if link[1] != "" {
				target = filepath.Join(filepath.Dir(page), link[1])
			}
			if _, err := os.Stat(target); err != nil {
				t.Errorf("%s: %v", page, err)
			} else if anchor != "" && !slices.Contains(anchors(t, target), anchor) {
				t.Errorf("%s: %s has no heading for #%s", page, target, anchor)
			}
		}
	}
}
