package report

import (
	"maps"
	"slices"
	"time"
)

// A headline is a workload's main time, beside that of its best peer.
type headline struct {
	title, peer  string
	ours, theirs time.Duration
}

// Headline records a line of the overview. Peers has the time of each that ran.
func (r *Report) Headline(title string, ours time.Duration, peers map[string]time.Duration) {
	h := headline{title: title, ours: ours}
	for _, name := range slices.Sorted(maps.Keys(peers)) {
		if took := peers[name]; took > 0 && (h.peer == "" || took < h.theirs) {
			h.peer, h.theirs = name, took
		}
	}
	if h.peer != "" && ours > 0 {
		r.headlines = append(r.headlines, h)
	}
}

// HeadlineOf is Headline for engines of which one is ours.
func (r *Report) HeadlineOf(title, ours string, engines []string, timeOf func(engine string) time.Duration) {
	peers := map[string]time.Duration{}
	for _, name := range engines {
		if name != ours {
			peers[name] = timeOf(name)
		}
	}
	r.Headline(title, timeOf(ours), peers)
}

func (r *Report) printOverview() {
	var rows [][]string
	for _, h := range r.headlines {
		rows = append(rows, []string{h.title, Against(h.ours, h.theirs), h.peer, Time(h.theirs)})
	}
	if rows != nil {
		r.Table([]string{"workload", "ours", "best peer", "its time"}, rows)
	}
}
