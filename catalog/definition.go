package catalog

import (
	"encoding/base64"
	"encoding/json"
	"fmt"
	"hash/fnv"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
)

// definition is what the file records of a table's indexes, as JSON.
type definition struct {
	Name string `json:"table"`
	// Former is its name before it was renamed. A migration may rename a table
	// away, copy it into a new one of this name, and drop it.
	Former string `json:"former,omitempty"`
	// Watched has the columns that the update trigger listed first when it was
	// made. SQLite renames them there, which is how a renaming is followed.
	Watched []string `json:"watched"`
	Indexes []*Index `json:"indexes"`
}

func (d *definition) encode() []byte {
	data, _ := json.Marshal(d) // Strings and numbers cannot fail.
	return data
}

// decode reads a table's definition, and reports whether it is sound.
func (t *Table) decode(data []byte) bool {
	if json.Unmarshal(data, &t.definition) != nil {
		return false
	}
	if t.Name == "" || len(t.Indexes) == 0 || slices.ContainsFunc(t.Indexes, isDamaged) {
		return false
	}
	for _, index := range t.Indexes {
		if index.ID == 0 { // Format 1 has none, and every reader must arrive at the same.
			index.ID = hashOf(t.ID, index.Name, index.Method, index.Keys, index.Where)
		}
	}
	return true
}

func isDamaged(index *Index) bool { return index == nil || len(index.Keys) == 0 }

// newID returns a positive random number.
func newID() int64 { return 1 + rand.Int64N(math.MaxInt64) }

// hashOf returns a positive number that depends on all of its arguments. Files
// hold such numbers, so the way that it prints them must not change.
func hashOf(parts ...any) int64 {
	hash := fnv.New64a()
	_, _ = fmt.Fprintln(hash, parts...)
	return int64(hash.Sum64()>>1 | 1)
}

// note is the copy of a definition that the insert trigger carries in a comment.
func (d *definition) note() string {
	return "format " + strconv.Itoa(Format) + ": " + base64.StdEncoding.EncodeToString(d.encode())
}

// readNote returns the format and the definition in an insert trigger's text.
func readNote(trigger string) (format int64, data []byte) {
	_, note, _ := strings.Cut(trigger, "/* format ")
	note, _, _ = strings.Cut(note, " */")
	number, encoded, _ := strings.Cut(note, ": ")
	// What does not parse is left empty, which no definition is.
	format, _ = strconv.ParseInt(number, 10, 64)
	data, _ = base64.StdEncoding.DecodeString(encoded)
	return format, data
}
