package catalog

import (
	"slices"

	"github.com/biscuitsql/biscuitsql/heap"
	"github.com/biscuitsql/biscuitsql/sql"
)

// Table is the indexes of one table. They share a log, a checkpoint and the
// numbering of rows, which is what lets their sets be combined.
type Table struct {
	ID string
	definition

	// Heap is nil while the table does not exist.
	Heap *heap.Table
	// Columns is what the indexes that are not dormant hold, and Feed reads it.
	// Feed is nil when there is nothing.
	Columns []*Column
	Feed    *heap.Feed
	// Identity is shared by all states of the table between which the log is complete.
	Identity int64
	// Untracked reports that changes may now escape the log.
	Untracked bool
	// Unusable, if set, is why this connection cannot compute the indexed values.
	Unusable string
	// Generation is the connection's when the table was resolved.
	Generation int

	format       int64
	epoch, stamp int64
	attached     bool // its triggers are on it
	untidy       bool // a helper is missing, outdated or out of order
	renewed      bool // its indexes are to be built again
}

// resolve finds the table and its columns as they now are.
func (c *Catalog) resolve(t *Table) (err error) {
	t.followRenames(c.Objects)
	if t.Heap, err = c.conn.Describe(c.Schema, t.Name, c.Objects); err != nil {
		return err
	}
	t.Columns, t.Feed, t.Unusable = nil, nil, ""
	for _, index := range t.Indexes {
		columns, problem := index.columns(t.Heap)
		if index.Dormant = problem != nil; index.Dormant {
			continue
		}
		for i, column := range columns {
			column.ID = hashOf(index.ID, i, column.Keys[0].Affinity, column.Keys[0].Collation)
		}
		t.Columns = append(t.Columns, columns...)
		if problem = index.checkFunctions(c.conn); problem != nil {
			t.Unusable = problem.Error()
		}
	}
	for i, column := range t.Columns {
		column.Number = i
	}
	t.Generation, t.Identity = c.conn.Generation(), t.epoch
	if t.stamp != c.stamp {
		t.Identity ^= c.stamp
	}
	if len(t.Columns) > 0 {
		t.Feed = c.conn.Feed(t.Heap, t.ID, selection(t.Columns))
	}
	t.inspect(c.Objects)
	return nil
}

func (t *Table) followRenames(objects heap.Objects) {
	trigger := objects.Find(heap.HelperName(t.ID, heap.UpdateRole), "trigger")
	if t.attached = trigger != nil; !t.attached {
		if objects.Find(t.Name, "table") == nil && objects.Find(t.Former, "table") != nil {
			t.Name, t.Former = t.Former, ""
		}
		return
	}
	if !sql.SameName(trigger.Table, t.Name) {
		t.Name, t.Former = trigger.Table, t.Name
	}
	if now := sql.TriggerColumns(trigger.SQL); len(now) >= len(t.Watched) && !t.renewed {
		for _, index := range t.Indexes {
			index.rename(t.Watched, now)
		}
		t.Watched = now[:len(t.Watched)]
	}
}

func (t *Table) watched() []string {
	var names []string
	for _, column := range t.Columns {
		for _, ref := range column.refs() {
			if name := t.Heap.Column(ref.Column).Name; !slices.Contains(names, name) {
				names = append(names, name)
			}
		}
	}
	return names
}

func (t *Table) helpers() heap.Objects {
	if t.Feed == nil {
		return nil
	}
	return t.Heap.Helpers(t.ID, t.watched(), t.note())
}

func (t *Table) owns(o heap.Object) bool {
	prefix := heap.HelperName(t.ID, "")
	return len(o.Name) > len(prefix) && o.Name[:len(prefix)] == prefix
}

// inspect compares the helpers with what the table needs.
func (t *Table) inspect(objects heap.Objects) {
	t.Untracked, t.untidy = t.Feed == nil, false
	wanted := t.helpers()
	for _, helper := range wanted {
		found := objects.Find(helper.Name, helper.Type)
		if found == nil || sql.ParseExpr(found.SQL).Canonical() != sql.ParseExpr(helper.Create("")).Canonical() {
			t.untidy = true
			t.Untracked = t.Untracked || helper.Name != heap.HelperName(t.ID, heap.StoreRole)
		}
	}
	// The newest trigger fires first. After an insert it can keep the row and yet
	// stop ours, by raising IGNORE or FAIL, or by any conflict under OR FAIL.
	oursSeen := false
	for _, o := range objects {
		if t.owns(o) {
			oursSeen = oursSeen || o.Type == "trigger"
			t.untidy = t.untidy || wanted.Find(o.Name, o.Type) == nil
		} else if oursSeen && o.Type == "trigger" && sql.SameName(o.Table, t.Name) {
			text := sql.ParseExpr(o.SQL)
			t.untidy = true
			t.Untracked = t.Untracked || text.Has("after") && text.Has("insert")
		}
	}
}
