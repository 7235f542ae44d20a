package pattern

import (
	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/internal/prefetch"
	"github.com/biscuitsql/biscuitsql/internal/value"
)

// The index's text can stand in for the table's only where the table has text. So
// the entry of any other value starts with a marker, and its column lists nothing.
// A text that starts with that byte is not valid UTF-8, and is marked as well.
const marker = 0xff

func isMarked(entry []byte) bool { return len(entry) > 0 && entry[0] == marker }

func mark(scratch, text []byte) []byte { return append(append(scratch[:0], marker), text...) }

// expectsText reports whether the key is a column that stores numbers as text. It
// may still hold a blob.
func (x indexer) expectsText() bool { return x.key.Plain && x.key.Affinity == value.TextAffinity }

// textOrBlob returns SQL for the bytes of a value as text, which come as a blob
// unless the value is a text. A blob would be in the database's encoding, so all
// are texts where that is not UTF-8.
func textOrBlob(expr string) string {
	// Text sorts between numbers and blobs. The application may have replaced typeof().
	isText := "+" + expr + " >= '' COLLATE BINARY AND +" + expr + " < x''"
	return "CASE WHEN " + isText + " OR CAST('a' AS BLOB) <> x'61' THEN CAST(" + expr + " AS TEXT) ELSE CAST(" + expr + " AS BLOB) END"
}

// Lists implements method.Lister.
func (x indexer) Lists(settings *method.Settings) bool { return x.expectsText() && settings.UTF8 }

// CanList implements method.Listing.
func (c column) CanList() bool { return len(c.marked) == 0 }

// ValueOf implements method.Listing.
func (c column) ValueOf(row uint32) value.Value {
	text, ok := c.WholeText(row)
	if !ok {
		return value.Value{}
	}
	prefetch.All(text[:min(len(text), prefetch.Line)]) // It is copied once its batch is complete.
	return value.Value{Type: value.Text, Bytes: text}
}
