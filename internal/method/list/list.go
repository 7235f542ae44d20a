// Package list is the one list of the driver's index methods.
package list

import (
	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/internal/method/bitmap"
	"github.com/biscuitsql/biscuitsql/internal/method/brin"
	"github.com/biscuitsql/biscuitsql/internal/method/columnstore"
	"github.com/biscuitsql/biscuitsql/internal/method/fulltext"
	"github.com/biscuitsql/biscuitsql/internal/method/gin"
	"github.com/biscuitsql/biscuitsql/internal/method/hash"
	"github.com/biscuitsql/biscuitsql/internal/method/lsm"
	"github.com/biscuitsql/biscuitsql/internal/method/nearest"
	"github.com/biscuitsql/biscuitsql/internal/method/pattern"
	"github.com/biscuitsql/biscuitsql/internal/method/rtree"
)

func init() {
	method.Register(
		pattern.Method,
		bitmap.Method,
		gin.Method,
		nearest.HNSW,
		nearest.IVF,
		columnstore.Method,
		brin.Method,
		lsm.Method,
		hash.Method,
		rtree.Method,
		fulltext.Method,
	)
}
