package fulltext

import (
	"bufio"
	_ "embed" // for the program's source
	"errors"
	"fmt"
	"os/exec"
	"path/filepath"
	"strings"
	"time"

	"github.com/biscuitsql/biscuitsql/bench/internal/engine"
)

// The program is compiled when it is needed, so the benchmark builds without Xapian.
//
//go:embed program/peer.cpp
var xapianSource string

func (c *contest) runXapian() (err error) {
	folder, err := c.NewFolder()
	if err != nil {
		return err
	}
	program, database := filepath.Join(folder, "peer"), filepath.Join(folder, xapianName)
	compiler := exec.Command("c++", "-O2", "-o", program, "-x", "c++", "-", "-lxapian")
	compiler.Stdin = strings.NewReader(xapianSource)
	if err := compiler.Run(); err != nil {
		return fmt.Errorf("%w: %w (on Debian: apt-get install g++ libxapian-dev)", engine.ErrUnavailable, err)
	}
	process := exec.Command(program, database)
	in, inErr := process.StdinPipe()
	out, outErr := process.StdoutPipe()
	if err := errors.Join(inErr, outErr, process.Start()); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, in.Close(), process.Wait()) }()
	replies := bufio.NewReader(out)
	ask := func(lines string) (took time.Duration, rows int, err error) {
		if _, err := fmt.Fprintln(in, lines); err != nil {
			return 0, 0, err
		}
		_, err = fmt.Fscanln(replies, &took, &rows)
		return took, rows, err
	}
	build, _, err := ask(c.asLines())
	if err != nil {
		return err
	}
	c.costs[xapianName] = cost{sizeOf(database), build}
	return c.timeLibrary(xapianName, ask)
}

// asLines gives the number of texts, and then a line for each.
func (c *contest) asLines() string {
	lines := []string{fmt.Sprint(len(c.texts))}
	for _, text := range c.texts {
		lines = append(lines, strings.ReplaceAll(text, "\n", " "))
	}
	return strings.Join(lines, "\n")
}
