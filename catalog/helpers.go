package catalog

import (
	"slices"

	"github.com/biscuitsql/biscuitsql/heap"
	"github.com/biscuitsql/biscuitsql/sql"
)

// watched returns the columns that the table's indexes read.
func (t *Table) watched() []string {
	var names []string
	for _, column := range t.Columns {
		for _, ref := range column.refs() {
			name := t.Heap.Column(ref.Column).Name
			if !slices.Contains(names, name) {
				names = append(names, name)
			}
		}
	}
	return names
}

// helpers returns the objects that the table needs in a format.
func (t *Table) helpers(format int64) heap.Objects {
	if t.Feed == nil {
		return nil
	}
	return t.Heap.Helpers(heap.Tracking{ID: t.ID, Watched: t.watched(), Note: t.note(), Format1: format == 1})
}

// inspectHelpers compares the helpers that the table has with those that it needs.
func (t *Table) inspectHelpers(schema *snapshot) {
	if t.record == nil {
		t.Untracked = true
		return
	}
	t.Untracked = t.Feed == nil
	wanted, found := t.helpers(t.record.format), schema.helpersOf(t.ID)
	t.untidy = len(found) != len(wanted)
	for _, helper := range wanted {
		if !worksAs(found.Find(helper.Name, helper.Type), helper) {
			t.untidy = true
			t.Untracked = t.Untracked || helper.Name != heap.HelperName(t.ID, heap.StoreRole)
		}
	}
	t.inspectOtherTriggers(schema)
}

// worksAs ignores comments, and how SQLite quotes what it has renamed.
func worksAs(found *heap.Object, helper heap.Object) bool {
	if found == nil {
		return false
	}
	wanted := helper.Create("")
	return found.SQL == wanted || sql.ParseExpr(found.SQL).Canonical() == sql.ParseExpr(wanted).Canonical()
}

// inspectOtherTriggers looks for any that is newer than ours, and so fires first.
// After an insert it can keep the row and yet stop ours, by raising IGNORE or FAIL,
// or by any conflict under OR FAIL.
func (t *Table) inspectOtherTriggers(schema *snapshot) {
	oursSeen := false
	for _, o := range schema.on(t.Name) {
		id, _ := helperID(o.Name)
		switch {
		case o.Type != "trigger":
		case id == t.ID:
			oursSeen = true
		case oursSeen:
			text := sql.ParseExpr(o.SQL)
			t.untidy = true
			t.Untracked = t.Untracked || text.Has("after") && text.Has("insert")
		}
	}
}

// helperChanges returns the helpers to drop, and those then to create. The triggers
// go together, so that they are made again as the table's newest.
func (t *Table) helperChanges(schema *snapshot) (drop, create heap.Objects) {
	wanted, found := t.helpers(Format), schema.helpersOf(t.ID)
	isMissing := func(helper heap.Object) bool {
		o := found.Find(helper.Name, helper.Type)
		return o == nil || o.SQL != helper.Create("")
	}
	newTriggers := t.untidy || slices.ContainsFunc(wanted, isMissing)
	for _, helper := range wanted {
		if isMissing(helper) || helper.Type == "trigger" && newTriggers {
			create = append(create, helper)
		}
	}
	for _, o := range found {
		if wanted.Find(o.Name, o.Type) == nil || create.Find(o.Name, o.Type) != nil {
			drop = append(drop, o)
		}
	}
	return drop, create
}

// dropHelpers drops triggers before the tables that they write to.
func (c *Catalog) dropHelpers(helpers heap.Objects) error {
	for _, kind := range []string{"trigger", "table"} {
		for _, o := range helpers {
			if o.Type != kind {
				continue
			}
			if err := c.conn.Exec("DROP " + kind + " IF EXISTS " + heap.Qualified(c.Schema, o.Name)); err != nil {
				return err
			}
		}
	}
	return nil
}

func (c *Catalog) createHelpers(helpers heap.Objects) error {
	for _, helper := range helpers {
		if err := c.conn.Exec(helper.Create(c.Schema)); err != nil {
			return err
		}
	}
	return nil
}
