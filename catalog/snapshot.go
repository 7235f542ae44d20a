package catalog

import (
	"slices"

	"github.com/biscuitsql/biscuitsql/heap"
	"github.com/biscuitsql/biscuitsql/sql"
)

// snapshot is a database's schema at one moment. It never changes, so catalogs
// share it. For a database with no helper object, only objects is set.
type snapshot struct {
	objects    heap.Objects
	version    int64
	hasCatalog bool

	// These two have places in objects, oldest first.
	byTable map[string][]int // by the table's folded name
	helpers map[string][]int // by the id of the table that they track

	hashes       []uint64 // hashes[i] is of objects[:i]
	format1Stamp int64    // computed when first needed
}

func readSnapshot(conn *heap.Conn, schema string) (*snapshot, error) {
	objects, err := conn.Objects(schema)
	if err != nil {
		return nil, err
	}
	s := &snapshot{objects: objects}
	if !slices.ContainsFunc(objects, func(o heap.Object) bool { return heap.IsHelper(o.Name) }) {
		return s, nil
	}
	s.arrange()
	s.hashObjects()
	s.version, err = schemaVersion(conn, schema)
	return s, err
}

func schemaVersion(conn *heap.Conn, schema string) (int64, error) {
	version, err := conn.Pragma(sql.Quote(schema) + ".schema_version")
	return version.Int, err
}

// arrange fills the maps.
func (s *snapshot) arrange() {
	s.byTable, s.helpers = make(map[string][]int, len(s.objects)/2), map[string][]int{}
	for i, o := range s.objects {
		table := sql.Fold(o.Table)
		s.byTable[table] = append(s.byTable[table], i)
		if id, ours := helperID(o.Name); ours {
			s.helpers[id] = append(s.helpers[id], i)
		}
	}
	s.hasCatalog = s.hasTable(tableName)
}

// on returns a table with its indexes and triggers, ours among them.
func (s *snapshot) on(table string) heap.Objects { return s.at(s.byTable[sql.Fold(table)]) }

// helpersOf returns the helpers that have a table's id, wherever they are.
func (s *snapshot) helpersOf(id string) heap.Objects { return s.at(s.helpers[id]) }

func (s *snapshot) at(places []int) heap.Objects {
	objects := make(heap.Objects, len(places))
	for i, place := range places {
		objects[i] = s.objects[place]
	}
	return objects
}

func (s *snapshot) hasTable(name string) bool { return s.on(name).Find(name, "table") != nil }

// updateTrigger returns the trigger that follows a table through renamings, or nil.
func (s *snapshot) updateTrigger(id string) *heap.Object {
	for _, place := range s.helpers[id] {
		o := &s.objects[place]
		if o.Type == "trigger" && o.Name[len(heap.Prefix)+idSize:] == "_"+heap.UpdateRole {
			return o
		}
	}
	return nil
}

// changedSince returns the objects that only one of two schemas has. A b-tree that
// has only moved in the file is the same object.
func (s *snapshot) changedSince(before *snapshot) (changed heap.Objects) {
	now, then := s.objects, before.objects
	for len(now) > 0 && len(then) > 0 && unmoved(now[0]) == unmoved(then[0]) {
		now, then = now[1:], then[1:]
	}
	balance := map[heap.Object]int{}
	for _, o := range now {
		balance[unmoved(o)]++
	}
	for _, o := range then {
		balance[unmoved(o)]--
	}
	for o, n := range balance {
		if n != 0 {
			changed = append(changed, o)
		}
	}
	return changed
}

func unmoved(o heap.Object) heap.Object {
	o.Root = 0
	return o
}
