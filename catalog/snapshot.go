package catalog

import (
	"maps"
	"slices"

	"github.com/biscuitsql/biscuitsql/heap"
	"github.com/biscuitsql/biscuitsql/sql"
)

// snapshot is a database's schema at one moment. It never changes, so catalogs
// share it. For a database with no helper object, only objects is set.
type snapshot struct {
	objects    heap.Objects
	lastRowid  int64 // in sqlite_schema
	version    int64
	hasCatalog bool

	// tracked has the id of each table that has any helper, with the place in objects
	// of its update trigger, or noTrigger.
	tracked map[string]int

	hashes []uint64 // hashes[i] is of objects[:i]
}

const noTrigger = -1

func readSnapshot(conn *heap.Conn, schema string) (*snapshot, error) {
	objects, last, err := conn.ObjectsAfter(schema, heap.BeforeAll)
	if err != nil {
		return nil, err
	}
	s := &snapshot{objects: objects, lastRowid: last}
	if !slices.ContainsFunc(objects, func(o heap.Object) bool { return heap.IsHelper(o.Name) }) {
		return s, nil
	}
	s.tracked = map[string]int{}
	s.arrange(0)
	s.version, err = schemaVersion(conn, schema)
	return s, err
}

// readNext returns the schema that the connection's own statements have made of this
// one. It must have held the write lock throughout. If each statement has created
// an object, which historySince explains how to tell, only those are read.
func (s *snapshot) readNext(conn *heap.Conn, schema string) (*snapshot, error) {
	if !s.hasCatalog {
		return readSnapshot(conn, schema)
	}
	version, err := schemaVersion(conn, schema)
	if err != nil {
		return nil, err
	}
	added, last, err := conn.ObjectsAfter(schema, s.lastRowid)
	if err != nil {
		return nil, err
	}
	if slices.ContainsFunc(added, isVirtual) || s.version+statementsFor(added) != version {
		return readSnapshot(conn, schema)
	}
	next := &snapshot{
		objects: slices.Concat(s.objects, added), lastRowid: last, version: version,
		hasCatalog: true, tracked: maps.Clone(s.tracked), hashes: slices.Clip(s.hashes),
	}
	next.arrange(len(s.objects))
	return next, nil
}

func schemaVersion(conn *heap.Conn, schema string) (int64, error) {
	version, err := conn.Pragma(sql.Quote(schema) + ".schema_version")
	return version.Int, err
}

// arrange takes note of the objects from a place on.
func (s *snapshot) arrange(from int) {
	for i := from; i < len(s.objects); i++ {
		o := &s.objects[i]
		s.hasCatalog = s.hasCatalog || o.Type == "table" && sql.SameName(o.Name, tableName)
		id, ours := helperID(o.Name)
		if !ours {
			continue
		}
		_, known := s.tracked[id]
		switch {
		case o.Type == "trigger" && o.Name[len(heap.Prefix)+idSize:] == "_"+heap.UpdateRole:
			s.tracked[id] = i
		case !known:
			s.tracked[id] = noTrigger
		}
	}
	s.hashObjects(from)
}

// on returns a table with its indexes and triggers, ours among them.
func (s *snapshot) on(table string) heap.Objects {
	return s.those(func(o *heap.Object) bool { return sql.SameName(o.Table, table) })
}

// helpersOf returns the helpers that have a table's id, wherever they are.
func (s *snapshot) helpersOf(id string) heap.Objects {
	return s.those(func(o *heap.Object) bool {
		return len(o.Name) > len(heap.Prefix)+idSize && o.Name[len(heap.Prefix):][:idSize] == id && heap.IsHelper(o.Name)
	})
}

func (s *snapshot) those(test func(*heap.Object) bool) (objects heap.Objects) {
	for i := range s.objects {
		if test(&s.objects[i]) {
			objects = append(objects, s.objects[i])
		}
	}
	return objects
}

func (s *snapshot) hasTable(name string) bool { return s.objects.Find(name, "table") != nil }

// updateTrigger returns the trigger that follows a table through renamings, or nil.
func (s *snapshot) updateTrigger(id string) *heap.Object {
	place, known := s.tracked[id]
	if !known || place == noTrigger {
		return nil
	}
	return &s.objects[place]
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
