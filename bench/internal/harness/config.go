package harness

import (
	"cmp"
	"errors"
	"flag"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/biscuitsql/biscuitsql/bench/internal/corpus"
	"github.com/biscuitsql/biscuitsql/bench/internal/engine"
)

const (
	// FullRows is the table size for which the targets are set.
	FullRows = 1_000_000
	// minRows leaves rows to the workloads that use a fraction of the table.
	minRows = 1000
)

// Config is what the flags choose.
type Config struct {
	Workloads   []Workload
	Corpora     []corpus.Corpus
	Peers       []engine.Peer
	Operators   []engine.Operator
	Rows        int
	Patterns    int
	Window      time.Duration
	Chart       string
	VectorChart string
	ProfileDir  string
	Shapes      []string // of screens; empty for all
	ScreenRows  int      // 0 to follow Rows
	CacheDir    string
	PrepareOnly bool
}

// ParseFlags reads the command line, which chooses among workloads.
func ParseFlags(workloads []Workload, args []string, usage io.Writer) (Config, error) {
	var cfg Config
	// A set of our own keeps the flags of imported libraries out of the help.
	flags := flag.NewFlagSet("bench/run", flag.ContinueOnError)
	flags.SetOutput(usage)
	suitesFlag(flags, &cfg.Workloads, workloads)
	listFlag(flags, &cfg.Corpora, corpus.All, "corpora", "corpora of search and regexp")
	listFlag(flags, &cfg.Peers, engine.Peers, "peers", "peers besides go-sqlite3's scan, or none")
	listFlag(flags, &cfg.Operators, engine.Operators, "operators", "operators of search; like always runs")
	flags.IntVar(&cfg.Rows, "rows", FullRows, "rows in a table; the other sizes follow in proportion, and screens has three tenths")
	flags.IntVar(&cfg.Patterns, "patterns", 8, "patterns in each class; GLOB and multi use a quarter")
	flags.DurationVar(&cfg.Window, "window", 1500*time.Millisecond, "length of each CPU profile, and of the pause before churn takes its sizes")
	flags.StringVar(&cfg.Chart, "chart", "", "draw each workload beside its best peer in this SVG `file`")
	flags.StringVar(&cfg.VectorChart, "vector-chart", "", "draw the recall and speed of vectors in this SVG `file`")
	flags.StringVar(&cfg.ProfileDir, "cpuprofile", "", "write CPU profiles of biscuit's searches, as CORPUS-OPERATOR-FORM.prof, to this `folder`")
	flags.Func("shapes", "`list` of the shapes of screens, each a name or the start of names (default all)", func(list string) error {
		cfg.Shapes = strings.Split(list, ",")
		return nil
	})
	flags.IntVar(&cfg.ScreenRows, "screen-rows", 0, "rows in a table of screens (default three tenths of -rows)")
	flags.StringVar(&cfg.CacheDir, "cache", "", "keep the tables, the peers' indexes and slow answers in this `folder`, for later runs")
	flags.BoolVar(&cfg.PrepareOnly, "prepare", false, "fill the folder of -cache, and measure nothing")
	if err := flags.Parse(args); err != nil {
		return cfg, err
	}
	if flags.NArg() > 0 {
		return cfg, fmt.Errorf("unexpected argument %q", flags.Arg(0))
	}
	return cfg, cfg.validate()
}

func (c Config) validate() error {
	switch {
	case c.Rows < minRows:
		return fmt.Errorf("-rows must be at least %d", minRows)
	case c.ScreenRows != 0 && c.ScreenRows < minRows:
		return fmt.Errorf("-screen-rows must be at least %d", minRows)
	case c.PrepareOnly && c.CacheDir == "":
		return errors.New("-prepare needs -cache")
	case c.Patterns < 1:
		return errors.New("-patterns must be at least 1")
	case c.Window <= 0:
		return errors.New("-window must be positive")
	case len(c.Workloads) == 0 || len(c.Corpora) == 0:
		return errors.New("-suites and -corpora must each name at least one")
	}
	return nil
}

// FewPatterns is the number of patterns a class for the lesser workloads, which
// would otherwise double the length of a run.
func (c Config) FewPatterns() int { return (c.Patterns + 3) / 4 }

// Share scales n, a size at FullRows, to the rows of this run.
func (c Config) Share(n int) int {
	return min(n, max(1, int(int64(n)*int64(c.Rows)/FullRows)))
}

// Contenders lists the baseline, which gives the right answers and so comes
// first, then us, then the chosen peers.
func (c Config) Contenders() []engine.Peer {
	return append([]engine.Peer{engine.Baseline, engine.Ours}, c.Peers...)
}

// Chosen returns those of peers that the flags have chosen.
func (c Config) Chosen(peers ...engine.Peer) []engine.Peer {
	return slices.DeleteFunc(slices.Clone(peers), func(p engine.Peer) bool {
		return !slices.Contains(Names(c.Peers), p.Name)
	})
}

// listFlag defines a flag that picks items of all by name. The default is all.
func listFlag[T fmt.Stringer](flags *flag.FlagSet, chosen *[]T, all []T, name, usage string) {
	*chosen = all
	usage = fmt.Sprintf("`list` of %s (default %s)", usage, strings.Join(Names(all), ","))
	flags.Func(name, usage, func(list string) (err error) {
		*chosen, err = pick(all, list)
		return err
	})
}

// suitesFlag leaves out of the default those workloads that run on request.
func suitesFlag(flags *flag.FlagSet, chosen *[]Workload, all []Workload) {
	*chosen = slices.DeleteFunc(slices.Clone(all), func(w Workload) bool { return w.OnRequest })
	others := slices.DeleteFunc(slices.Clone(all), func(w Workload) bool { return !w.OnRequest })
	usage := fmt.Sprintf("`list` of workloads to run (default %s; also %s)", strings.Join(Names(*chosen), ","), strings.Join(Names(others), ","))
	flags.Func("suites", usage, func(list string) (err error) {
		*chosen, err = pick(all, list)
		return err
	})
}

// synonyms are other names that the lists accept.
var synonyms = map[string]string{"planner": "screens"}

func pick[T fmt.Stringer](all []T, list string) ([]T, error) {
	if list == "none" {
		return nil, nil
	}
	wanted, known := strings.Split(list, ","), Names(all)
	for i, name := range wanted {
		wanted[i] = cmp.Or(synonyms[name], name)
		if !slices.Contains(known, wanted[i]) {
			return nil, fmt.Errorf("%q is not one of %s", name, strings.Join(known, ", "))
		}
	}
	return slices.DeleteFunc(slices.Clone(all), func(item T) bool {
		return !slices.Contains(wanted, item.String())
	}), nil
}
