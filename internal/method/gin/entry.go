package gin

import (
	"encoding/binary"
	"sync"

	"github.com/biscuitsql/biscuitsql/internal/jsondoc"
	"github.com/biscuitsql/biscuitsql/internal/value"
)

// A document past one of these limits is opaque. Together they bound what one row
// takes, since each term spells out its whole path.
const (
	maxDocumentBytes = 1 << 20
	maxDepth         = 64
	maxEntryBytes    = 16 << 20
)

// opaque is the kind of the term that stands for a document which is not indexed.
const opaque = jsondoc.Object + 1

// A path is its steps end to end, so the paths below it are its neighbours in order.
// An element's step is one byte. A member's is a byte, its key and a NUL, which the
// keys of a document that is not opaque do not have.
const (
	elementStep = 1
	memberStep  = 2
)

func appendStep(path []byte, isElement bool, key []byte) []byte {
	if isElement {
		return append(path, elementStep)
	}
	return append(append(append(path, memberStep), key...), 0)
}

func encodePath(path jsondoc.Path) (encoded []byte) {
	for _, step := range path {
		encoded = appendStep(encoded, step.IsElement, []byte(step.Key))
	}
	return encoded
}

// appendTerm writes one term of an entry: the lengths of its path and text, then the
// path, the kind and the text.
func appendTerm(entry, path []byte, kind jsondoc.Kind, text []byte) []byte {
	entry = binary.AppendUvarint(binary.AppendUvarint(entry, uint64(len(path))), uint64(len(text)))
	return append(append(append(entry, path...), byte(kind)), text...)
}

// cutTerm splits off an entry's first term. Its atom is the kind and the text.
func cutTerm(entry []byte) (path, atom, rest []byte) {
	pathSize, n := binary.Uvarint(entry)
	textSize, m := binary.Uvarint(entry[n:])
	path, rest = entry[n+m:][:pathSize], entry[n+m:][pathSize:]
	return path, rest[:1+textSize], rest[1+textSize:]
}

func nodeOf(atom []byte) jsondoc.Node {
	return jsondoc.Node{Kind: jsondoc.Kind(atom[0]), Text: atom[1:]}
}

// flattener turns documents into entries.
type flattener struct {
	parser      jsondoc.Parser
	entry, path []byte
}

var flatteners = sync.Pool{New: func() any { return new(flattener) }}

// Entry lists a document's terms.
func (indexer) Entry(scratch []byte, values []value.Value) []byte {
	v := values[0]
	if v.Type == value.Null {
		return nil
	}
	if len(v.Bytes) <= maxDocumentBytes {
		f, _ := flatteners.Get().(*flattener)
		defer flatteners.Put(f)
		f.entry, f.path = scratch[:0], f.path[:0]
		document, err := f.parser.Parse(v)
		if err == nil && !f.parser.Unusual && f.add(document, 0, 0) {
			return f.entry
		}
	}
	return appendTerm(scratch[:0], nil, opaque, nil)
}

// add reports whether a node, and those inside it, are within the limits.
func (f *flattener) add(d jsondoc.Document, i, depth int) bool {
	f.entry = appendTerm(f.entry, f.path, d[i].Kind, d[i].Text)
	size := len(f.path)
	for child := range d.Children(i) {
		f.path = appendStep(f.path[:size], d[i].Kind == jsondoc.Array, d[child].Key)
		if depth == maxDepth || !f.add(d, child, depth+1) {
			return false
		}
	}
	return len(f.entry) <= maxEntryBytes
}
