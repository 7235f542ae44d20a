package jsondoc_test

import (
	"database/sql"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/mattn/go-sqlite3"

	"github.com/biscuitsql/biscuitsql/internal/jsondoc"
	"github.com/biscuitsql/biscuitsql/internal/testkit/random"
	"github.com/biscuitsql/biscuitsql/internal/value"
)

func openSQLite(t testing.TB) *sql.DB {
	if _, version, _ := sqlite3.Version(); version < 3_054_000 {
		t.Skip("an older SQLite reads JSON otherwise")
	}
	db, err := sql.Open("sqlite3", ":memory:")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = db.Close() })
	return db
}

// tree lists each node's key, type and value as json_tree() gives them.
func tree(db *sql.DB, document any) (nodes []string, err error) {
	rows, err := db.Query("SELECT iif(typeof(key) = 'text', key, ''), type, atom FROM json_tree(?)", document)
	if err != nil {
		return nil, err
	}
	defer func() { _ = rows.Close() }()
	for rows.Next() {
		var key, kind string
		var atom any
		if err := rows.Scan(&key, &kind, &atom); err != nil {
			return nil, err
		}
		nodes = append(nodes, fmt.Sprintf("%q %s %#v", key, kind, atom))
	}
	return nodes, rows.Err()
}

func describe(d jsondoc.Document) (nodes []string) {
	for _, node := range d {
		v := node.Value()
		atom := map[value.Type]any{value.Integer: v.Int, value.Real: v.Float(), value.Text: v.String()}[v.Type]
		nodes = append(nodes, fmt.Sprintf("%q %s %#v", node.Key, node.Kind.Name(), atom))
	}
	return nodes
}

// agree reports whether the parser vouches for a value, and fails the test if SQLite
// then reads it otherwise.
func agree(t *testing.T, db *sql.DB, data []byte, isBlob bool) bool {
	v, bound := value.Value{Type: value.Text, Bytes: data}, any(string(data))
	if isBlob {
		v.Type, bound = value.Blob, data
	}
	var p jsondoc.Parser
	d, err := p.Parse(v)
	if err != nil {
		return false
	}
	if !d.Contains(0, d) {
		t.Errorf("%q does not contain itself", data)
	}
	if p.Unusual {
		return false
	}
	want, err := tree(db, bound)
	if got := describe(d); err != nil || !slices.Equal(got, want) {
		t.Fatalf("%q\n got %q\nwant %q, %v", data, got, want, err)
	}
	return true
}

func asJSONB(t testing.TB, db *sql.DB, text string) (blob []byte) {
	if err := db.QueryRow("SELECT jsonb(?)", text).Scan(&blob); err != nil {
		t.Fatal(text, err)
	}
	return blob
}

func TestDocumentsAreReadAsSQLiteReadsThem(t *testing.T) {
	db, rng := openSQLite(t), rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		text := random.JSON5.JSON(rng, 3)
		blob := asJSONB(t, db, "[0,"+text+",0,0,0]") // A short one might also be text.
		if !agree(t, db, []byte(text), false) || !agree(t, db, blob, true) || !agree(t, db, []byte(" "+text), true) {
			t.Fatalf("%s is not vouched for", text)
		}
		for _, data := range [][]byte{[]byte(text), blob} {
			data[rng.IntN(len(data))] = `"'\,:[]{}.+-0159eExu/* `[rng.IntN(23)]
			agree(t, db, data, true)
		}
	}
}

func TestRealsAreSQLitesToTheLastBit(t *testing.T) {
	db, rng := openSQLite(t), rand.New(rand.NewPCG(1, 3))
	for range 100 {
		reals := make([]string, 200)
		for i := range reals {
			reals[i] = strconv.FormatFloat((1+rng.Float64())*math.Pow10(rng.IntN(600)-300), 'e', rng.IntN(18), 64)
		}
		if !agree(t, db, []byte("["+strings.Join(reals, ",")+"]"), false) {
			t.Fatal("a real of up to 18 digits is not vouched for")
		}
	}
}

func FuzzParse(f *testing.F) {
	db, rng := openSQLite(f), rand.New(rand.NewPCG(1, 4))
	for range 30 {
		text := random.JSON5.JSON(rng, 2)
		f.Add([]byte(text), false)
		f.Add(asJSONB(f, db, text), true)
	}
	for _, text := range []string{`{null_a: 1, \u0061: 2}`, "'a\\\n'", `"\01"`, `"\ud800\u0041"`, "\ufeff\v[1,]//", "3456", "5123", "[1,22]", "-.5e1", "0x8000000000000000",
		strings.Repeat("[", 1000) + strings.Repeat("]", 1000), strings.Repeat("[", 1001) + strings.Repeat("]", 1001)} {
		f.Add([]byte(text), true)
	}
	f.Fuzz(func(t *testing.T, data []byte, isBlob bool) { agree(t, db, data, isBlob) })
}

func FuzzPath(f *testing.F) {
	const document = `{"a": [10, {"b": 11, "": 12}, 13], "a.b": 14, "0": 15, "\"": 16, "[0]": 17}`
	db := openSQLite(f)
	d, _ := new(jsondoc.Parser).Parse(value.String(document))
	for _, path := range []string{"$", "$.a[1].b", `$."a.b"`, "$.a[#-1]", "$.a[#]", `$.a[1].""`, "a.b", "0", "[0]", `a"."b`, "$.", "$a", "$.a[-1]"} {
		f.Add(path)
	}
	f.Fuzz(func(t *testing.T, operand string) {
		path, err := jsondoc.ParseOperand(value.String(operand))
		if err != nil {
			return
		}
		var got, want string
		if place, ok := d.Find(path); ok {
			got = d[place].Kind.Name() + string(d[place].Text)
		}
		err = db.QueryRow("SELECT concat(json_type(?1 -> ?2), nullif(?1 ->> ?2, ?1 -> ?2))", document, operand).Scan(&want)
		if err != nil || got != want {
			t.Errorf("%q: got %q, want %q, %v", operand, got, want, err)
		}
	})
}
