package inverted

import (
	"context"
	"slices"
	"strings"

	"github.com/biscuitsql/biscuitsql/internal/arrays"
	"github.com/biscuitsql/biscuitsql/internal/dictionary"
	"github.com/biscuitsql/biscuitsql/internal/fulltext/words"
)

// Long work looks at its context once in so many rows, words or terms.
const stepsBetweenLooks = 4096

// look returns the context's error, at some steps.
func look(ctx context.Context, step int) error {
	if step%stepsBetweenLooks != 0 {
		return nil
	}
	return ctx.Err()
}

// Builder gathers rows. It numbers their words as they are written, so that each
// spelling is folded and stemmed only once.
type Builder struct {
	language *words.Language
	// text has a code for each position. One that was skipped has that of the empty word.
	text          dictionary.Dictionary
	ends, lengths []uint32 // of each row, in positions and in words
	digests       []uint64
}

// NewBuilder returns an empty Builder.
func NewBuilder(language *words.Language) *Builder { return &Builder{language: language} }

// Add appends a row, whose text is nil for NULL.
func (b *Builder) Add(text []byte) {
	start, length := len(b.text.Codes), uint32(0)
	for scanner := words.Scan(text); scanner.Next(); length++ {
		if len(b.text.Codes)-start < int(scanner.Position) {
			b.text.Add(nil)
		}
		b.text.Add(scanner.Word())
	}
	b.ends, b.lengths = append(b.ends, uint32(len(b.text.Codes))), append(b.lengths, length)
	b.digests = append(b.digests, digestOf(text))
}

// Size returns the bytes that it holds.
func (b *Builder) Size() int {
	return b.text.Size() + arrays.Size(b.ends) + arrays.Size(b.lengths) + arrays.Size(b.digests)
}

// Build returns the index of the rows.
func (b *Builder) Build(ctx context.Context) (*Index, error) {
	v, err := b.analyze(ctx)
	if err != nil {
		return nil, err
	}
	occurrences, ends, err := b.invert(ctx, v)
	if err != nil {
		return nil, err
	}
	w := newWriter(b.language.Version(), arrays.Trim(b.lengths), arrays.Trim(b.digests))
	start := 0
	for term, end := range ends {
		if err := look(ctx, term); err != nil {
			return nil, err
		}
		w.add(v.terms.At(term), occurrences[start:end])
		start = end
	}
	return w.finish(), nil
}

// vocabulary is the terms of a Builder's words.
type vocabulary struct {
	terms arrays.Strings // sorted
	// Word w has the terms numbers[starts[w]:starts[w+1]].
	starts, numbers []uint32
}

func (v *vocabulary) termsOf(word uint32) []uint32 { return v.numbers[v.starts[word]:v.starts[word+1]] }

func (b *Builder) analyze(ctx context.Context) (*vocabulary, error) {
	v := &vocabulary{starts: make([]uint32, b.text.Values.Len()+1)}
	terms := make([]string, 0, b.text.Values.Len())
	for word := range b.text.Values.Len() {
		if err := look(ctx, word); err != nil {
			return nil, err
		}
		if written := b.text.Values.At(word); len(written) > 0 {
			terms = b.language.AppendTerms(terms, written)
		}
		v.starts[word+1] = uint32(len(terms))
	}
	order := make([]uint32, len(terms))
	for i := range order {
		order[i] = uint32(i)
	}
	slices.SortFunc(order, func(i, j uint32) int { return strings.Compare(terms[i], terms[j]) })
	v.numbers = make([]uint32, len(terms))
	for place, i := range order {
		if place == 0 || terms[i] != terms[order[place-1]] {
			v.terms.Add([]byte(terms[i]))
		}
		v.numbers[i] = uint32(v.terms.Len() - 1)
	}
	return v, nil
}

// invert sorts the occurrences by term, and returns where each term's end.
func (b *Builder) invert(ctx context.Context, v *vocabulary) (occurrences []occurrence, ends []int, err error) {
	next := b.startsOfTerms(v)
	occurrences = make([]occurrence, next[v.terms.Len()])
	start := uint32(0)
	for row, end := range b.ends {
		if err := look(ctx, row); err != nil {
			return nil, nil, err
		}
		for position, word := range b.text.Codes[start:end] {
			for _, term := range v.termsOf(word) {
				occurrences[next[term]] = occurrenceAt(uint32(row), uint32(position))
				next[term]++
			}
		}
		start = end
	}
	return occurrences, next[:v.terms.Len()], nil
}

// startsOfTerms returns how many occurrences come before each term's, and then their total.
func (b *Builder) startsOfTerms(v *vocabulary) []int {
	uses := make([]uint32, b.text.Values.Len())
	for _, word := range b.text.Codes {
		uses[word]++
	}
	starts := make([]int, v.terms.Len()+1)
	for word, n := range uses {
		for _, term := range v.termsOf(uint32(word)) {
			starts[term+1] += int(n)
		}
	}
	for term := range v.terms.Len() {
		starts[term+1] += starts[term]
	}
	return starts
}

// writer makes an index of terms that arrive in order.
type writer struct {
	index   *Index
	encoder *encoder
}

func newWriter(version string, lengths []uint32, digests []uint64) writer {
	x := &Index{version: version, lengths: lengths, digests: digests, firsts: []uint32{0}}
	x.summarize()
	return writer{x, x.newEncoder()}
}

// add takes occurrences that ascend, and at least one.
func (w writer) add(term []byte, occurrences []occurrence) {
	x, first := w.index, len(w.encoder.lasts)
	w.encoder.addList(occurrences)
	added := list{blocks: &w.encoder.blocks, first: first, end: len(w.encoder.lasts)}
	if isCommon(added.len(), x.Len()) {
		dense := make([]uint64, len(x.present))
		for _, o := range occurrences {
			setBit(dense, uint32(o>>32))
		}
		x.common, x.dense = append(x.common, uint32(x.terms.Len())), append(x.dense, dense...)
	}
	x.terms.Add(term)
	x.firsts = append(x.firsts, uint32(added.end))
}

func (w writer) finish() *Index {
	x, all := w.index, w.encoder.finish()
	x.blocks = blocks{arrays.Trim(all.lasts), arrays.Trim(all.starts), arrays.Trim(all.floors), arrays.Trim(all.data)}
	x.terms, x.firsts, x.dense = x.terms.Trimmed(), arrays.Trim(x.firsts), arrays.Trim(x.dense)
	return x
}
