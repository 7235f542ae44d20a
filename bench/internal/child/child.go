// Package child measures in a new process. Start-up time and memory can only be
// measured in one that has done nothing else.
package child

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"os/exec"
	"slices"
	"strings"
)

// taskVariable tells a child its task. The order is JSON on standard input, and
// the result comes back as JSON on standard output.
const taskVariable = "BISCUIT_BENCH_TASK"

// tasks holds, by name, what a child can do with an order.
var tasks = map[string]func(order io.Reader, result io.Writer) error{}

// A Task is a function that runs in a process of its own.
type Task[Order, Result any] struct{ name string }

// NewTask registers work under a name. Keep the task in a variable of the
// package, so that the child registers it too.
func NewTask[Order, Result any](name string, work func(Order) (Result, error)) Task[Order, Result] {
	tasks[name] = func(in io.Reader, out io.Writer) error {
		var order Order
		if err := json.NewDecoder(in).Decode(&order); err != nil {
			return err
		}
		result, err := work(order)
		if err != nil {
			return err
		}
		return json.NewEncoder(out).Encode(result)
	}
	return Task[Order, Result]{name}
}

// Run starts this program again to carry out the order, and waits for it.
// The settings, each NAME=value, are added to its environment.
func (t Task[Order, Result]) Run(order Order, settings ...string) (result Result, err error) {
	program, err := os.Executable()
	if err != nil {
		return result, err
	}
	encoded, err := json.Marshal(order)
	if err != nil {
		return result, err
	}
	cmd := exec.Command(program)
	cmd.Env = slices.Concat(os.Environ(), settings, []string{taskVariable + "=" + t.name})
	cmd.Stdin = bytes.NewReader(encoded)
	var complaint strings.Builder
	cmd.Stderr = &complaint
	output, err := cmd.Output()
	if err != nil {
		return result, fmt.Errorf("child process for %q: %w: %s", t.name, err, strings.TrimSpace(complaint.String()))
	}
	err = json.Unmarshal(output, &result)
	return result, err
}

// IsChild reports whether this process was started by a Task.
func IsChild() bool { return os.Getenv(taskVariable) != "" }

// Serve carries out the order that this process was started with.
func Serve() error {
	name := os.Getenv(taskVariable)
	work, ok := tasks[name]
	if !ok {
		return fmt.Errorf("unknown task %q", name)
	}
	return work(os.Stdin, os.Stdout)
}
