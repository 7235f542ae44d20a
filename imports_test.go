package biscuitsql_test

import (
	"slices"
	"strings"
	"testing"
)

const module = "github.com/biscuitsql/biscuitsql/"

// layers go from the top down. A package imports only from layers below its own.
// Each method's packages are one layer, and so is whatever is not named here.
var layers = [][]string{
	{"driver"},
	{"exec", "internal/method/list"},
	{"internal/plan", "internal/ddl", "internal/inspect", "internal/rowset", methods},
	{"internal/schema", "internal/aggregate"},
	{"visibility"},
	{"catalog"},
	{"heap", "internal/method"},
	{"sql", "biscuit"},
	{basics},
}

const (
	methods = "internal/method/*"
	basics  = "*"
)

func layerOf(pkg string) (layer int, name string) {
	for _, name := range []string{pkg, methods, basics} {
		layer := slices.IndexFunc(layers, func(names []string) bool { return slices.Contains(names, name) })
		if layer >= 0 && (name != methods || strings.HasPrefix(pkg, "internal/method/")) {
			return layer, name
		}
	}
	return -1, ""
}

func TestImportsRunOneWay(t *testing.T) {
	listing := run(t, ".", `go list -deps -f '{{.ImportPath}} {{join .Imports " "}}' ./driver`)
	checked := 0
	for line := range strings.Lines(listing) {
		importer, imports, _ := strings.Cut(strings.TrimSpace(line), " ")
		importer, isOurs := strings.CutPrefix(importer, module)
		for imported := range strings.FieldsSeq(imports) {
			if imported, isOursToo := strings.CutPrefix(imported, module); isOurs && isOursToo {
				checkImport(t, importer, imported)
				checked++
			}
		}
	}
	if checked == 0 {
		t.Fatal("go list gave no import of ours")
	}
}

func checkImport(t *testing.T, importer, imported string) {
	from, fromName := layerOf(importer)
	to, toName := layerOf(imported)
	switch {
	case toName == methods && fromName != methods && importer != "internal/method/list":
		t.Errorf("%s imports %s: only the list of methods may name one", importer, imported)
	case to < from, to == from && fromName != toName:
		t.Errorf("%s imports %s, which is not below it", importer, imported)
	}
}
