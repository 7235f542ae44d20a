package catalog

import (
	"maps"
	"slices"
	"strings"

	"github.com/biscuitsql/biscuitsql/heap"
	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/sql"
)

// BTree is what USING calls SQLite's own kind of index.
const BTree = "btree"

// NewIndex returns the index that a CREATE INDEX defines. It records the method that
// serves, not the synonym by which the statement named it.
func NewIndex(ddl sql.DDL) (*Index, error) {
	m, aliases, err := findMethod(ddl.Method, ddl.Classes)
	if err != nil {
		return nil, err
	}
	index := &Index{Name: ddl.Name, Method: m.Name, Where: mapNames(ddl.Where, nil, nil)}
	for _, key := range ddl.Keys {
		key, _ = key.Direction()
		index.Keys = append(index.Keys, mapNames(key, nil, nil))
	}
	if err := index.setClasses(m, ddl.Classes, aliases); err != nil {
		return nil, err
	}
	if err := index.setOptions(ddl.Options); err != nil {
		return nil, err
	}
	return index, index.checkMethod()
}

// findMethod returns the method that USING means, and the operator classes that only
// serve to choose it. One name may mean several, as gin does with and without a
// trigram class, so the classes decide first.
func findMethod(name string, classes []string) (found *method.Method, aliases []string, err error) {
	found = method.Named(name)
	var choosing []string
	for _, m := range method.All() {
		for _, synonym := range m.Synonyms {
			switch {
			case synonym.Name != name:
			case slices.ContainsFunc(classes, func(class string) bool { return slices.Contains(synonym.Classes, class) }):
				return m, synonym.Classes, nil
			case len(synonym.Classes) > 0:
				choosing = append(choosing, synonym.Classes...)
			case found == nil:
				found = m
			}
		}
	}
	if found == nil {
		return nil, nil, noSuchMethod(name, choosing)
	}
	return found, choosing, nil
}

func noSuchMethod(name string, choosing []string) error {
	var names []string
	for _, m := range method.All() {
		names = append(names, m.Name)
	}
	names = append(names, BTree)
	if advice := method.Advice(name, names); advice != "" {
		return heap.NewError("no such index method: %s (%s)", name, advice)
	}
	if len(choosing) > 0 {
		name += ", unless a key has the operator class " + list(choosing, "or")
	}
	return heap.NewError("no such index method: %s (there are %s)", name, list(names, "and"))
}

// list joins words as a sentence does.
func list(words []string, conjunction string) string {
	last := len(words) - 1
	if last < 1 {
		return strings.Join(words, "")
	}
	return strings.Join(words[:last], ", ") + " " + conjunction + " " + words[last]
}

// noSuch returns the error for a class or an option that the index's method lacks.
func (index *Index) noSuch(kind, name string, known []string) error {
	choice := "it has none"
	if len(known) > 0 {
		choice = "it has " + list(known, "and")
	}
	return heap.NewError("index %s: the method %s has no %s %s (%s)", index.Name, index.Method, kind, name, choice)
}

func (index *Index) setClasses(m *method.Method, classes, aliases []string) error {
	kept := make([]string, len(classes))
	for i, class := range classes {
		switch {
		case slices.Contains(m.Classes, class):
			kept[i], index.Classes = class, kept
		case class != "" && !slices.Contains(aliases, class):
			return index.noSuch("operator class", class, slices.Concat(m.Classes, aliases))
		}
	}
	return nil
}

func (index *Index) setOptions(options []sql.Option) error {
	if len(options) > 0 {
		index.Options = map[string]string{}
	}
	for _, option := range options {
		if _, given := index.Options[option.Name]; given {
			return heap.NewError("index %s: the option %s is given twice", index.Name, option.Name)
		}
		index.Options[option.Name] = option.Value
	}
	return nil
}

// checkMethod returns why no table can have the index, if this release's methods
// tell that from its definition alone.
func (index *Index) checkMethod() error {
	m := method.Named(index.Method)
	if m == nil {
		return noSuchMethod(index.Method, nil)
	}
	for _, class := range index.Classes {
		if class != "" && !slices.Contains(m.Classes, class) {
			return index.noSuch("operator class", class, m.Classes)
		}
	}
	for _, name := range slices.Sorted(maps.Keys(index.Options)) {
		if err := index.checkOption(m, name); err != nil {
			return err
		}
	}
	return index.checkKeyCount(m)
}

func (index *Index) checkOption(m *method.Method, name string) error {
	var names []string
	for _, option := range m.Options {
		names = append(names, option.Name)
	}
	i := slices.Index(names, name)
	if i < 0 {
		return index.noSuch("option", name, names)
	}
	if m.Options[i].Check == nil {
		return nil
	}
	if err := m.Options[i].Check(index.Options[name]); err != nil {
		return heap.NewError("index %s: the option %s cannot be %s: %v", index.Name, name, index.Options[name], err)
	}
	return nil
}

func (index *Index) checkKeyCount(m *method.Method) error {
	switch n := len(index.Keys); {
	case m.MaxKeys == 0 || m.MinKeys <= n && n <= m.MaxKeys:
		return nil
	case m.MaxKeys == 1:
		return heap.NewError("index %s: the method %s takes one key, not %d", index.Name, m.Name, n)
	case m.MinKeys == m.MaxKeys:
		return heap.NewError("index %s: the method %s takes %d keys, not %d", index.Name, m.Name, m.MaxKeys, n)
	default:
		return heap.NewError("index %s: the method %s takes %d to %d keys, not %d", index.Name, m.Name, max(m.MinKeys, 1), m.MaxKeys, n)
	}
}
