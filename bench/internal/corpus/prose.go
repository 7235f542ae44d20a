package corpus

import (
	"fmt"
	"regexp"
)

var (
	kernelDocs = packagedFile{"/usr/share/doc/linux-doc-6.1/Documentation", "linux-doc-6.1"}
	typoList   = packagedFile{"/usr/lib/python3/dist-packages/codespell_lib/data/dictionary.txt", "codespell"}
)

// KernelDocLines returns the lines of the Linux kernel's documentation that are
// not blank.
func KernelDocLines() (lines []string, err error) {
	err = eachFile(kernelDocs.path, ".rst.gz", func(_, text string) { lines = appendLines(lines, text, 1) })
	if err != nil {
		return nil, kernelDocs.missing(err)
	}
	return lines, nil
}

// EnglishWords returns a large dictionary, in its order.
func EnglishWords() ([]string, error) {
	data, err := englishList.read()
	return appendLines(nil, string(data), 1), err
}

// plainTypo finds a misspelling of small ASCII letters in a line such as
// "abandonned->abandoned".
var plainTypo = regexp.MustCompile(`(?m)^([a-z]+)->`)

// Misspellings draws n of the mistakes that codespell knows. A smaller n gives
// the first of a larger one.
func Misspellings(n int) ([]string, error) {
	data, err := typoList.read()
	if err != nil {
		return nil, err
	}
	var pool []string
	for _, match := range plainTypo.FindAllStringSubmatch(string(data), -1) {
		pool = append(pool, match[1])
	}
	if len(pool) < n {
		return nil, fmt.Errorf("%s has only %d misspellings", typoList.path, len(pool))
	}
	return sample(Seeded("misspellings"), pool, n), nil
}
