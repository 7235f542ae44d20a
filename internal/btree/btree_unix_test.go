//go:build unix

package btree

import (
	"encoding/binary"
	"math/rand/v2"
	"os"
	"path/filepath"
	"syscall"
	"testing"
)

// twoPages is a file whose page 2 leads to page 3, a leaf with the one rowid 7.
func twoPages(pageSize int) []byte {
	file := make([]byte, 3*pageSize)
	binary.BigEndian.PutUint16(file[pageSizeAt:], uint16(pageSize))
	root, leaf := file[pageSize:], file[2*pageSize:]
	root[0], root[rightChildAt+3] = interiorPage, 3
	leaf[0], leaf[cellCountAt+1], leaf[leafHeader+1], leaf[101] = leafPage, 1, 100, 7
	return file
}

func TestFileThatIsCutOffUnderItsMapping(t *testing.T) {
	const pageSize = 32 << 10
	file, err := os.Create(filepath.Join(t.TempDir(), "t.db"))
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = file.Close() }()
	size, err := file.Write(twoPages(pageSize))
	if err != nil {
		t.Fatal(err)
	}
	mapped, err := syscall.Mmap(int(file.Fd()), 0, size, syscall.PROT_READ, syscall.MAP_SHARED)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = syscall.Munmap(mapped) }()
	var r Rehearsal
	before := r.Run(mapped, 2, []int64{6, 7, 8})
	if err := file.Truncate(2 * pageSize); err != nil {
		t.Fatal(err)
	}
	if after := r.Run(mapped, 2, []int64{6, 7, 8}); before != 1 || after != 0 {
		t.Errorf("found %d rows, and then %d; want 1 and 0", before, after)
	}
}

func TestDamagedPagesEndTheRun(t *testing.T) {
	const pageSize = 512
	rng := rand.New(rand.NewPCG(1, 1))
	var r Rehearsal
	for range 20_000 {
		file := twoPages(pageSize)
		for range 3 {
			file[pageSize*rng.IntN(3)+rng.IntN(20)] = byte(rng.Uint32() >> rng.IntN(32))
		}
		if found := r.Run(file, 2, []int64{0, 7}); found > 2 {
			t.Fatalf("found %d of two rowids in %x", found, file)
		}
	}
}
