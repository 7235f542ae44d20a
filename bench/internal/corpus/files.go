package corpus

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"unicode/utf8"
)

// ErrMissing marks data that this machine lacks.
var ErrMissing = errors.New("missing data")

// A packagedFile is a data file, and the Debian package that installs it.
type packagedFile struct{ path, debianPackage string }

var (
	countryList = packagedFile{"/usr/share/iso-codes/json/iso_3166-1.json", "iso-codes"}
	wordLists   = []packagedFile{
		{"/usr/share/dict/american-english-insane", "wamerican-insane"},
		{"/usr/share/dict/ngerman", "wngerman"},
		{"/usr/share/dict/french", "wfrench"},
		{"/usr/share/dict/ukrainian", "wukrainian"},
	}
)

func (f packagedFile) read() ([]byte, error) {
	data, err := os.ReadFile(f.path)
	if err != nil {
		return nil, f.missing(err)
	}
	return data, nil
}

func (f packagedFile) missing(cause error) error {
	return fmt.Errorf("%w: %w (on Debian: apt-get install %s)", ErrMissing, cause, f.debianPackage)
}

func drawCountries(rng *rand.Rand, n int) ([]string, error) {
	data, err := countryList.read()
	if err != nil {
		return nil, err
	}
	var list struct {
		Countries []struct{ Name string } `json:"3166-1"`
	}
	if err := json.Unmarshal(data, &list); err != nil {
		return nil, fmt.Errorf("%s: %w", countryList.path, err)
	}
	var pool []string
	for _, country := range list.Countries {
		pool = append(pool, country.Name)
	}
	if len(pool) == 0 {
		return nil, fmt.Errorf("%s names no country", countryList.path)
	}
	return ChooseMany(rng, pool, n), nil
}

func drawWords(rng *rand.Rand, n int) ([]string, error) {
	var pool []string
	for _, list := range wordLists {
		data, err := list.read()
		if err != nil {
			return nil, err
		}
		before := len(pool)
		if pool = appendLines(pool, string(data), 1); len(pool) == before {
			return nil, fmt.Errorf("%s has no words", list.path)
		}
	}
	return sample(rng, pool, n), nil
}

func drawLines(rng *rand.Rand, n int) ([]string, error) {
	const minLineBytes = 12
	goroot, err := exec.Command("go", "env", "GOROOT").Output()
	if err != nil {
		return nil, fmt.Errorf("finding the Go distribution: %w", err)
	}
	root := filepath.Join(strings.TrimSpace(string(goroot)), "src")
	source := os.DirFS(root)
	var pool []string
	err = fs.WalkDir(source, ".", func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() || filepath.Ext(path) != ".go" {
			return err
		}
		data, err := fs.ReadFile(source, path)
		pool = appendLines(pool, string(data), minLineBytes)
		return err
	})
	if err != nil {
		return nil, fmt.Errorf("%s: %w", root, err)
	}
	if len(pool) == 0 {
		return nil, fmt.Errorf("%s has no Go source", root)
	}
	return sample(rng, pool, n), nil
}

// appendLines adds the trimmed lines of text that every peer can store: DuckDB
// and PostgreSQL refuse invalid UTF-8, and PostgreSQL refuses NUL.
func appendLines(pool []string, text string, minBytes int) []string {
	for line := range strings.Lines(text) {
		line = strings.TrimSpace(line)
		if len(line) >= minBytes && utf8.ValidString(line) && !strings.Contains(line, "\x00") {
			pool = append(pool, line)
		}
	}
	return pool
}
