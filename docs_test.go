package biscuitsql_test

import (
	"os"
	"path/filepath"
	"regexp"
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

// The pages on the tool, ORMs and replicas are tested beside those.
func TestSQLInTheManualRuns(t *testing.T) {
	ran := 0
	for _, page := range []string{"patterns", "screens", "plans", "indexes", "regexp", "typos", "guarantees", "file-format"} {
		t.Run(page, func(t *testing.T) {
			db := twin.Open(t, "")
			db.Ours.SetMaxOpenConns(1)
			for _, script := range snippets(t, "docs/"+page+".md", "sql") {
				twin.Exec(t, db.Ours, script)
				ran++
			}
		})
	}
	if ran == 0 {
		t.Error("the manual has no SQL")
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

func TestLinksInTheManualLeadSomewhere(t *testing.T) {
	pages, err := filepath.Glob("docs/*.md")
	if err != nil {
		t.Fatal(err)
	}
	for _, page := range append(pages, "README.md", "CONTRIBUTING.md") {
		for _, link := range regexp.MustCompile(`\]\(([\w./-]+)(?:#[\w-]+)?\)`).FindAllStringSubmatch(read(t, page), -1) {
			if _, err := os.Stat(filepath.Join(filepath.Dir(page), link[1])); err != nil {
				t.Errorf("%s: %v", page, err)
			}
		}
	}
}
