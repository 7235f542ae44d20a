package fuzzy

// extent is the stretch of a text's trigrams that WordSimilarity compares.
//
// Its end moves through the text. At each shared trigram, its start moves up to
// the first place that gives the greatest similarity, and never goes back. That
// can miss a better stretch, but it is what pg_trgm does.
type extent struct {
	members []member
	// metIn[n] is the last pass of shorten that met trigram number n.
	metIn  []int
	passes int
}

type member struct {
	number int32
	shared bool
}

func (e *extent) reset() { e.members, e.metIn = e.members[:0], e.metIn[:0] }

func (e *extent) extend(number int, shared bool) {
	if number == len(e.metIn) {
		e.metIn = append(e.metIn, e.passes)
	}
	e.members = append(e.members, member{int32(number), shared})
}

// shorten moves the start, and returns the similarity from there. It goes from
// the end, and keeps only the last of each trigram's repeats, so a text that
// repeats itself does not take quadratic time.
func (e *extent) shorten(p *Phrase) (best float64) {
	e.passes++
	shared, others := 0, 0
	kept, start := len(e.members), len(e.members)
	for i := len(e.members) - 1; i >= 0; i-- {
		m := e.members[i]
		if e.metIn[m.number] == e.passes {
			continue
		}
		e.metIn[m.number] = e.passes
		kept--
		e.members[kept] = m
		if !m.shared {
			others++
			continue
		}
		shared++
		if ratio := p.Ratio(shared, others); ratio >= best {
			best, start = ratio, kept
		}
	}
	e.members = append(e.members[:0], e.members[start:]...)
	return best
}
