// Package restore ends what package flagguard begins, as soon as glog has
// registered its flags.
package restore

import (
	_ "github.com/golang/glog" // It must have started.

	"github.com/biscuitsql/biscuitsql/internal/flagguard"
)

func init() { flagguard.Restore() }
