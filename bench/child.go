package main

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"strings"
)

// Start-up time and memory can only be measured in a process that has done
// nothing else, so the benchmark starts itself again, with an order in this
// environment variable. The result comes back as JSON on standard output.
const orderVariable = "BISCUIT_BENCH_ORDER"

type task string

const (
	firstAnswerTask task = "first answer"
	readyTask       task = "ready"
	footprintTask   task = "footprint"
	poolTask        task = "pool"
	buildTask       task = "build"
)

// An order is the work of one child, on the file of a searchTable.
type order struct {
	Task    task
	Path    string
	Driver  string // for firstAnswerTask
	Pattern string
	Want    answer // the count of Pattern, when the task is done
	Churn   churnPlan
}

func isChild() bool { return os.Getenv(orderVariable) != "" }

func inChild[Result any](o order) (result Result, err error) {
	program, err := os.Executable()
	if err != nil {
		return result, err
	}
	encoded, err := json.Marshal(o)
	if err != nil {
		return result, err
	}
	cmd := exec.Command(program)
	cmd.Env = append(os.Environ(), orderVariable+"="+string(encoded))
	var complaint strings.Builder
	cmd.Stderr = &complaint
	output, err := cmd.Output()
	if err != nil {
		return result, fmt.Errorf("child process for %q: %w: %s", o.Task, err, strings.TrimSpace(complaint.String()))
	}
	err = json.Unmarshal(output, &result)
	return result, err
}

func serveParent() error {
	var o order
	if err := json.Unmarshal([]byte(os.Getenv(orderVariable)), &o); err != nil {
		return err
	}
	result, err := o.carryOut()
	if err != nil {
		return err
	}
	return json.NewEncoder(os.Stdout).Encode(result)
}

func (o order) carryOut() (any, error) {
	switch o.Task {
	case firstAnswerTask:
		return timeFirstAnswer(o)
	case readyTask:
		return timeUntilReady(o)
	case footprintTask:
		return measureFootprint(o)
	case poolTask:
		return measurePool(o)
	case buildTask:
		return measureBuild(o)
	default:
		return nil, fmt.Errorf("unknown task %q", o.Task)
	}
}

// newOrder copies t's file for a child, and has go-sqlite3 answer a search on it.
func newOrder(w *workspace, t table, values []string) (o order, err error) {
	patterns, err := infixClass.draw(values, 1)
	if err != nil {
		return o, err
	}
	file, err := w.copyOf(t)
	if err != nil {
		return o, err
	}
	db, err := openSQLite(baselineDriver, string(file))
	if err != nil {
		return o, err
	}
	defer closeInto(&err, db)
	o = order{Path: string(file), Pattern: patterns[0]}
	o.Want, err = ask(db, countPlain(o.Pattern))
	return o, err
}

func (o order) to(t task) order {
	o.Task = t
	return o
}

// Close removes the order's file.
func (o order) Close() error { return scratchFile(o.Path).Close() }
