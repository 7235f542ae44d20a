package driver_test

import (
	"flag"
	"testing"

	"github.com/biscuitsql/biscuitsql/driver"
)

func TestGlogFlagsAreAddedOnlyOnRequest(t *testing.T) {
	asked := flag.NewFlagSet("asked", flag.ContinueOnError)
	driver.AddGlogFlags(asked)
	for _, name := range []string{"v", "logtostderr"} {
		if asked.Lookup(name) == nil {
			t.Errorf("-%s is not added", name)
		}
		if flag.Lookup(name) != nil {
			t.Errorf("-%s is among the program's flags", name)
		}
	}
}
