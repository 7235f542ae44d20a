package catalog

import (
	"testing"

	"github.com/biscuitsql/biscuitsql/heap"
	_ "github.com/biscuitsql/biscuitsql/internal/method/list"
)

const soundDefinition = `{"table":"t","watched":["s"],"indexes":[{"id":7,"name":"i","method":"biscuit","keys":["s"]}]}`

func TestDamagedRowIsNotDecoded(t *testing.T) {
	sound := row{id: rowID("123456789abc"), format: Format, json: soundDefinition, epoch: 5}
	sound.stamp = sound.checksum()
	if r := decodeRow(sound); r == nil || !r.understood {
		t.Fatalf("a sound row gives %+v", r)
	}
	damaged := sound
	damaged.epoch++
	if decodeRow(damaged) != nil {
		t.Error("a row with another epoch passes its checksum")
	}
}

func TestLaterReleasesIndexIsNotUnderstood(t *testing.T) {
	for _, fields := range []string{
		`"method":"trie"`,
		`"method":"biscuit","classes":["later_ops"]`,
		`"method":"biscuit","options":{"later":"1"}`,
	} {
		r := decodeNote("123456789abc", Format, []byte(`{"table":"t","indexes":[{"name":"i","keys":["s"],`+fields+`}]}`))
		if r == nil || r.understood { // Were it taken for damaged, a repair would remove it.
			t.Errorf("%s gives %+v", fields, r)
		}
	}
}

// FuzzDefinition requires that no stored definition makes the catalog panic.
func FuzzDefinition(f *testing.F) {
	f.Add(soundDefinition)
	f.Add(`{"indexes":[null]}`)
	f.Add(`{"indexes":[{"method":"biscuit","keys":["lower(s)","s"],"classes":["","biscuit_ops"],"where":"s > 0"}]}`)
	f.Add(`{"indexes":[{"method":"bitmap","keys":["s"],"options":{}}]}`)
	table := &heap.Table{Name: "t", Rowid: "rowid", Columns: []heap.Column{{Name: "s", Collation: "binary"}}}
	f.Fuzz(func(t *testing.T, data string) {
		r := decodeNote("123456789abc", Format, []byte(data))
		if r == nil || !r.understood {
			return
		}
		for _, index := range r.Indexes {
			index.Statement(r.Name)
			if columns, err := index.columns(table); err == nil {
				Selection(columns)
				(&Table{Heap: table, Columns: columns}).watched()
			}
		}
		if again := decodeNote("123456789abc", Format, r.encode()); again == nil || again.note() != r.note() {
			t.Errorf("%s is not read back as it is written", data)
		}
	})
}
