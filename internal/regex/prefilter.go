package regex

const (
	// buckets is how many needles are told apart: one to each bit of a byte. The
	// last bucket is for wide characters, and further needles share the others.
	buckets = 8
	// A prefilter that stops more often than this is slower than the DFA alone.
	maxChance = 1.0 / 16
)

// prefilter finds the offsets at which a needle may start. It follows Hyperscan's
// Teddy: two look-ups of four bits each, which a vector shuffle does for 32
// bytes at once, give the buckets that allow a byte at a place in the needle.
type prefilter struct {
	places []place
}

// place has a bit for each bucket. The assembly knows this layout.
type place struct{ low, high [16]byte }

func (p *place) allow(bucket int, set byteSet) {
	for nibble := range 16 {
		p.low[nibble] |= byte(set.low>>nibble&1) << bucket
		p.high[nibble] |= byte(set.high>>nibble&1) << bucket
	}
}

func newPrefilter(needs *Tree) *prefilter {
	needles, chance := needlesOf(needs)
	if chance > maxChance {
		return nil
	}
	merged, length := share(needles)
	f := &prefilter{places: make([]place, length)}
	chance = 0
	for bucket, sets := range merged {
		product := 1.0
		for i, set := range sets[:length] {
			f.places[i].allow(bucket, set)
			product *= set.chance()
		}
		if bucket < buckets-1 {
			chance += product
		}
	}
	if chance > maxChance {
		return nil
	}
	return f
}

// share deals needles out to the buckets, and returns the length of the longest.
func share(needles []needle) (merged [buckets][maxNeedle]byteSet, length int) {
	add := func(bucket int, bytes ...byteSet) {
		for i := range maxNeedle {
			set := anyByte
			if i < len(bytes) {
				set = bytes[i]
			}
			merged[bucket][i] = merged[bucket][i].union(set)
		}
	}
	for i, n := range needles {
		add(i%(buckets-1), n.bytes...)
		add(buckets-1, n.wide)
		length = max(length, len(n.bytes))
	}
	return merged, length
}

// findPortable returns the first offset, from the given one, at which a needle
// may start, or -1. It takes the bytes after the end of text to be anything.
func (f *prefilter) findPortable(text []byte, from int) int {
	for at := from; at < len(text); at++ {
		allowed := byte(0xff)
		for i := 0; allowed != 0 && i < len(f.places) && at+i < len(text); i++ {
			b, p := text[at+i], &f.places[i]
			allowed &= p.low[b&15] & p.high[b>>4]
		}
		if allowed != 0 {
			return at
		}
	}
	return -1
}
