// Package restore ends what package protoguard begins, as soon as vitess has
// registered the files that its parser needs.
package restore

import (
	"vitess.io/vitess/go/vt/proto/binlogdata" // It imports all the others.

	"github.com/biscuitsql/biscuitsql/internal/protoguard"
)

func init() { protoguard.Restore(binlogdata.File_binlogdata_proto) }
