// Package hnswlib runs hnswlib in a process of its own, which times its searches
// itself. It is compiled for this processor when it is needed, so the benchmark
// builds without it.
package hnswlib

import (
	"bufio"
	_ "embed" // for the program's source
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/biscuitsql/biscuitsql/bench/internal/engine"
)

//go:embed program/peer.cpp
var source string

// A Program is the path of the compiled peer.
type Program string

// Compile leaves the program in a folder.
func Compile(folder string) (Program, error) {
	if _, err := compile("#include <hnswlib/hnswlib.h>", "-M"); err != nil {
		return "", fmt.Errorf("hnswlib: %w: %w (on Debian: apt-get install g++ libhnswlib-dev)", engine.ErrUnavailable, err)
	}
	path := filepath.Join(folder, "hnswlib")
	if output, err := compile(source, "-O3", "-march=native", "-pthread", "-o", path); err != nil {
		return "", fmt.Errorf("compiling hnswlib: %w: %s", err, output)
	}
	return Program(path), nil
}

func compile(text string, flags ...string) ([]byte, error) {
	compiler := exec.Command("c++", append(flags, "-std=c++17", "-x", "c++", "-")...)
	compiler.Stdin = strings.NewReader(text)
	return compiler.CombinedOutput()
}

// Options shape an index.
type Options struct {
	Cosine            bool // or else the Euclidean distance
	M, EfConstruction int
}

// An Index is a running program.
type Index struct {
	Build time.Duration // on all processors
	Size  int64         // of the vectors and the links

	process *exec.Cmd
	in      io.WriteCloser
	out     io.Reader
}

// Build indexes the vectors, whose rows are numbered from zero.
func (p Program) Build(vectors [][]float32, o Options) (*Index, error) {
	process := exec.Command(string(p))
	in, inErr := process.StdinPipe()
	out, outErr := process.StdoutPipe()
	if err := errors.Join(inErr, outErr, process.Start()); err != nil {
		return nil, err
	}
	ix := &Index{process: process, in: in, out: bufio.NewReader(out)}
	cosine := 0
	if o.Cosine {
		cosine = 1
	}
	cost, err := ix.ask([]int{cosine, len(vectors[0]), len(vectors), o.M, o.EfConstruction, runtime.GOMAXPROCS(0)}, vectors, 2)
	if err != nil {
		return nil, errors.Join(err, ix.Close())
	}
	ix.Build, ix.Size = time.Duration(cost[0]), cost[1]
	return ix, nil
}

// The orders that the program takes.
const (
	filterOrder = iota
	searchOrder
)

// Filter hides from later searches the rows that do not pass.
func (ix *Index) Filter(passes []bool) error {
	if _, err := ix.ask([]int{filterOrder}, nil, 0); err != nil {
		return err
	}
	return binary.Write(ix.in, binary.NativeEndian, passes)
}

// Exact is the ef that asks for a scan of the rows that Filter has passed.
const Exact = 0

// Search returns each query's time, and its rows with the nearest first.
func (ix *Index) Search(queries [][]float32, k, ef int) (times []time.Duration, rows [][]int64, err error) {
	reply, err := ix.ask([]int{searchOrder, ef, k, len(queries)}, queries, len(queries)*(1+k))
	if err != nil {
		return nil, nil, err
	}
	for one := range slices.Chunk(reply, 1+k) {
		times = append(times, time.Duration(one[0]))
		rows = append(rows, slices.DeleteFunc(one[1:], func(row int64) bool { return row < 0 }))
	}
	return times, rows, nil
}

// ask sends numbers and vectors, and reads a reply of so many numbers.
func (ix *Index) ask(numbers []int, vectors [][]float32, replyLength int) ([]int64, error) {
	order := bufio.NewWriter(ix.in) // Flush returns its first error.
	for _, n := range numbers {
		_ = binary.Write(order, binary.NativeEndian, int64(n))
	}
	for _, v := range vectors {
		_ = binary.Write(order, binary.NativeEndian, v)
	}
	if err := order.Flush(); err != nil {
		return nil, fmt.Errorf("writing to hnswlib: %w", err)
	}
	reply := make([]int64, replyLength)
	if err := binary.Read(ix.out, binary.NativeEndian, reply); err != nil {
		return nil, fmt.Errorf("reading from hnswlib: %w", err)
	}
	return reply, nil
}

// Close ends the program.
func (ix *Index) Close() error { return errors.Join(ix.in.Close(), ix.process.Wait()) }
