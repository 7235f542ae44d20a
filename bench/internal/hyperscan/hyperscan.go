// Package hyperscan counts matching lines with Hyperscan, or with its fork
// Vectorscan. It loads the library when it is first used, so the benchmark builds
// without it.
package hyperscan

/*
#cgo linux LDFLAGS: -ldl
#include <stdlib.h>
#include "hyperscan.h"
*/
import "C"

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"unsafe"

	"github.com/biscuitsql/biscuitsql/bench/internal/engine"
)

// Lines is values joined into one block, which is how Hyperscan is fastest.
type Lines struct{ text string }

// Join takes values of valid UTF-8 that have no line break.
func Join(values []string) (Lines, error) {
	if C.hyperscan_load() == 0 {
		return Lines{}, fmt.Errorf("hyperscan: %w: libhs was not found (on Debian: apt-get install libhyperscan5)", engine.ErrUnavailable)
	}
	text := strings.Join(values, "\n") + "\n"
	if len(text) > math.MaxInt32 {
		return Lines{}, errors.New("hyperscan: the text is too long for one block")
	}
	return Lines{text}, nil
}

// A Regexp is a compiled expression.
type Regexp struct{ c C.hyperscan_regexp }

// Compile reads an expression, of which no match may span a line break.
func (Lines) Compile(source string) (*Regexp, error) {
	text := C.CString(source)
	defer C.free(unsafe.Pointer(text))
	re := &Regexp{}
	if message := C.hyperscan_compile(text, &re.c); message != nil {
		defer C.free(unsafe.Pointer(message))
		return nil, fmt.Errorf("hyperscan: %s: %s", source, C.GoString(message))
	}
	return re, nil
}

// Free releases the expression.
func (re *Regexp) Free() { C.hyperscan_free(&re.c) }

// Count returns how many lines have a match.
func (l Lines) Count(re *Regexp) (int64, error) {
	count := C.hyperscan_count(&re.c, (*C.char)(unsafe.Pointer(unsafe.StringData(l.text))), C.uint(len(l.text)))
	if count < 0 {
		return 0, fmt.Errorf("hyperscan: the scan failed with code %d", count)
	}
	return int64(count), nil
}
