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

	"github.com/biscuitsql/biscuitsql/sql"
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

// index returns the index with that name, or nil.
func (d *definition) index(name string) *Index {
	for _, index := range d.Indexes {
		if sql.SameName(index.Name, name) {
			return index
		}
	}
	return nil
}

func (d *definition) encode() []byte {
	data, _ := json.Marshal(d) // Strings and numbers cannot fail.
	return data
}

func (d *definition) decode(data []byte) (sound bool) {
	if json.Unmarshal(data, d) != nil {
		return false
	}
	return len(d.Indexes) > 0 && !slices.ContainsFunc(d.Indexes, isDamaged)
}

func isDamaged(index *Index) bool {
	if index == nil || len(index.Keys) == 0 || slices.Contains(index.Keys, "") {
		return true
	}
	return len(index.Classes) > 0 && len(index.Classes) != len(index.Keys)
}

// note is the copy of a definition that the insert trigger carries in a comment.
// Since any change of a definition changes that trigger, SQLite tells every other
// connection of it.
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

// newID returns a positive random number.
func newID() int64 { return 1 + rand.Int64N(math.MaxInt64) }

// hashOf returns a positive number that depends on all of its arguments. Files
// hold such numbers, so the way that it prints them must not change.
func hashOf(parts ...any) int64 {
	hash := fnv.New64a()
	_, _ = fmt.Fprintln(hash, parts...)
	return int64(hash.Sum64()>>1 | 1)
}
