// Package flagguard keeps vitess's imports from adding to a program's flags.
//
// Vitess imports glog, which registers -v and others as it starts, and a
// program that has a -v of its own then panics. Go starts packages in the order
// of their import paths as soon as their own imports have started. This package
// has the imports that glog has and sorts before it, so it starts just before
// glog, and puts a scratch set in place of flag.CommandLine. Package restore
// starts just after glog, and puts the real set back.
//
// One kind of package still starts in between: it sorts between this one and
// glog, and like them waits last for runtime/pprof. Its flags are moved to the
// real set, but one that has a name of glog's collides in the scratch set. No
// order avoids that, since only a package that sorts after it and before glog
// could change the set for glog alone. Importing the driver makes it start later.
package flagguard

import (
	"flag"
	// These are glog's, so that both become ready to start at once.
	_ "bufio"
	_ "context"
	_ "log"
	_ "os/user"
	_ "path/filepath"
	_ "runtime/pprof"
)

var (
	original = flag.CommandLine
	scratch  = flag.NewFlagSet("glog", flag.ContinueOnError)
	// Captured holds glog's flags.
	Captured = flag.NewFlagSet("glog", flag.ContinueOnError)
)

func init() { flag.CommandLine = scratch }

// Restore puts the program's own set back. Any other package that happened to
// start in between keeps its flags.
func Restore() {
	if flag.CommandLine == scratch {
		flag.CommandLine = original
	}
	scratch.VisitAll(func(f *flag.Flag) {
		to := original
		if isGlogs(f.Name) {
			to = Captured
		}
		if to.Lookup(f.Name) == nil {
			to.Var(f.Value, f.Name, f.Usage)
		}
	})
}

func isGlogs(name string) bool {
	switch name {
	case "v", "vmodule", "log_backtrace_at", "logtostderr", "alsologtostderr", "stderrthreshold",
		"log_dir", "log_link", "logbuflevel":
		return true
	}
	return false
}
