package corpus

import (
	"cmp"
	"fmt"
	"strings"
)

// A Document is a long value, and its name.
type Document struct{ Title, Text string }

// A Collection is a set of documents.
type Collection struct {
	Name string
	Read func() ([]Document, error)
}

// Collections are the whole files of the Go distribution, and the entries of the
// Collaborative International Dictionary of English.
var Collections = []Collection{{"go-files", goFiles}, {"gcide", Dictionary}}

var (
	gcideIndex = packagedFile{"/usr/share/dictd/gcide.index", "dict-gcide"}
	gcideText  = packagedFile{"/usr/share/dictd/gcide.dict.dz", "dict-gcide"}
)

func goFiles() (documents []Document, err error) {
	err = eachGoFile(func(path, text string) {
		if storable(text) {
			documents = append(documents, Document{path, text})
		}
	})
	return documents, err
}

// Dictionary returns the entries of GCIDE, from dictd's format. Each line of the index has a headword, and
// the offset and length of its entry, which other headwords may share.
func Dictionary() ([]Document, error) {
	index, indexErr := gcideIndex.read()
	text, textErr := gcideText.read()
	if err := cmp.Or(indexErr, textErr); err != nil {
		return nil, err
	}
	var documents []Document
	seen := map[int]bool{}
	for line := range strings.Lines(string(index)) {
		fields := strings.Split(strings.TrimSpace(line), "\t")
		if len(fields) != 3 {
			return nil, fmt.Errorf("%s: bad line %q", gcideIndex.path, line)
		}
		offset, length := dictdNumber(fields[1]), dictdNumber(fields[2])
		if offset < 0 || length < 0 || offset+length > len(text) {
			return nil, fmt.Errorf("%s: %q is outside %s", gcideIndex.path, line, gcideText.path)
		}
		entry := string(text[offset : offset+length])
		if !seen[offset] && storable(entry) {
			seen[offset] = true
			documents = append(documents, Document{fields[0], entry})
		}
	}
	return documents, nil
}

// dictdNumber reads a number in base 64, or returns -1.
func dictdNumber(text string) int {
	const digits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/"
	const maxDigits = 5 // what fits any int
	n := 0
	for i, r := range text {
		digit := strings.IndexRune(digits, r)
		if digit < 0 || i >= maxDigits {
			return -1
		}
		n = n*len(digits) + digit
	}
	return n
}
