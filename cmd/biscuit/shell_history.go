package main

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/peterh/liner"
)

// history keeps what was typed, in the editor and in a file. Entries are appended
// one by one, so that neither a crash nor a second shell loses any.
type history struct {
	editor *liner.State
	path   string // "" when there is no file
	warn   func(error)
}

func openHistory(editor *liner.State, warn func(error)) *history {
	h := &history{editor: editor, path: historyPath(), warn: warn}
	if h.path != "" {
		h.giveUpOn(h.load())
	}
	return h
}

func historyPath() string {
	if path, ok := os.LookupEnv("BISCUIT_HISTORY"); ok {
		return path
	}
	home, err := os.UserHomeDir()
	if err != nil {
		return ""
	}
	return filepath.Join(home, ".biscuit_history")
}

func (h *history) giveUpOn(err error) {
	if err != nil {
		h.warn(err)
		h.path = ""
	}
}

// load also cuts the file down to what the editor can recall.
func (h *history) load() error {
	saved, err := os.ReadFile(h.path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	} else if err != nil {
		return err
	}
	entries := slices.Collect(strings.Lines(string(saved)))
	recent := entries[max(0, len(entries)-liner.HistoryLimit):]
	for _, entry := range recent {
		h.editor.AppendHistory(strings.TrimSuffix(entry, "\n"))
	}
	if len(recent) == len(entries) {
		return nil
	}
	return os.WriteFile(h.path, []byte(strings.Join(recent, "")), 0o600)
}

func (h *history) add(typed string) {
	for _, entry := range historyEntries(typed) {
		h.editor.AppendHistory(entry)
		if h.path != "" {
			h.giveUpOn(h.save(entry))
		}
	}
}

func (h *history) save(entry string) error {
	f, err := os.OpenFile(h.path, os.O_WRONLY|os.O_APPEND|os.O_CREATE, 0o600)
	if err != nil {
		return err
	}
	_, err = f.WriteString(entry + "\n")
	return errors.Join(err, f.Close())
}

// historyEntries joins a statement's lines, so that one key recalls it whole.
// They stay apart where a break matters: after a -- comment, or inside quotes.
func historyEntries(typed string) []string {
	if typed == "" {
		return nil
	}
	lines := strings.Split(typed, "\n")
	if slices.ContainsFunc(lines[:len(lines)-1], func(line string) bool {
		return strings.Contains(line, "--") || strings.Count(line, "'")%2 == 1 || strings.Count(line, `"`)%2 == 1
	}) {
		return lines
	}
	return []string{strings.Join(lines, " ")}
}
