package compat

import (
	"database/sql"
	sqldriver "database/sql/driver"
	"encoding/binary"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/biscuitsql/biscuitsql/driver"
)

// embeddingOf puts the products on a grid.
func embeddingOf(id int) []float32 { return []float32{float32(id % 50), float32(id / 50), 0.25} }

// besideWalnuts is nearest to the second of the walnuts, and then to the first.
var (
	besideWalnuts  = []float32{1, 39.75, 0}
	nearestWalnuts = []string{walnuts[1], walnuts[0]}
)

// pgvectorText is a vector as pgvector-go sends it.
type pgvectorText struct{ elements []float32 }

func (v pgvectorText) Value() (sqldriver.Value, error) {
	fields := make([]string, len(v.elements))
	for i, x := range v.elements {
		fields[i] = strconv.FormatFloat(float64(x), 'f', -1, 32)
	}
	return "[" + strings.Join(fields, ",") + "]", nil
}

// sqliteVecBlob is a vector as sqlite-vec stores it.
func sqliteVecBlob(v []float32) []byte {
	blob, _ := binary.Append(nil, binary.LittleEndian, v) // It takes any []float32.
	return blob
}

// vectorForms are the ways to send a vector. GORM would spread a bare slice over many parameters.
var vectorForms = map[string]func([]float32) any{
	"slice":      func(v []float32) any { return v },
	"Vector":     func(v []float32) any { return driver.Vector(v) },
	"pgvector":   func(v []float32) any { return pgvectorText{v} },
	"sqlite-vec": func(v []float32) any { return sqliteVecBlob(v) },
}

// wantRanked fails unless search returns the names, and the index products_near ranks them.
func wantRanked(t *testing.T, db *sql.DB, want []string, search func() ([]string, error)) {
	t.Helper()
	const searches = "SELECT biscuit_index_stats('products_near') ->> 'searches'"
	if verdict := scalar[string](t, db, "SELECT biscuit_check('products_near')"); verdict != "ok" {
		t.Fatalf("biscuit_check: %s", verdict)
	}
	before := scalar[int](t, db, searches)
	got, err := search()
	check(t, err)
	if !slices.Equal(got, want) {
		t.Errorf("found %q, want %q", got, want)
	}
	if scalar[int](t, db, searches) == before {
		t.Error("the index was not used")
	}
}

func TestSqlxSearchesVectors(t *testing.T) {
	for name, form := range vectorForms {
		t.Run(name, func(t *testing.T) {
			db := openSqlx(t)
			db.MustExec("ALTER TABLE products ADD embedding BLOB; CREATE INDEX products_near ON products USING ivf (embedding)")
			tx := db.MustBegin()
			for id := 1; id <= productCount; id++ {
				_, err := tx.NamedExec("UPDATE products SET embedding = :v WHERE id = :id", map[string]any{"id": id, "v": form(embeddingOf(id))})
				check(t, err)
			}
			check(t, tx.Commit())

			var found []struct {
				Name      string
				Embedding driver.Vector
			}
			wantRanked(t, db.DB, []string{walnuts[1]}, func() ([]string, error) {
				if err := db.Select(&found, "SELECT name, embedding FROM products ORDER BY embedding <-> ? LIMIT 1", form(besideWalnuts)); err != nil {
					return nil, err
				}
				return []string{found[0].Name}, nil
			})
			if !slices.Equal(found[0].Embedding, embeddingOf(2001)) {
				t.Errorf("read the vector %v", found[0].Embedding)
			}
			wantFound(t, db.DB, nearestWalnuts, func() (names []string, err error) {
				err = db.Select(&names, "SELECT name FROM products WHERE name LIKE ? ORDER BY embedding <-> ? LIMIT 2", "%walnut%", form(besideWalnuts))
				return names, err
			})
		})
	}
}

type Item struct {
	ID        int
	Name      string
	Embedding driver.Vector `gorm:"index:products_near,type:hnsw,expression:embedding vector_l2_ops"`
}

func (Item) TableName() string { return "products" }

func nearestItems(db *gorm.DB, query any, limit int) (names []string, err error) {
	var items []Item
	nearest := clause.OrderBy{Expression: gorm.Expr("embedding <-> ?", query)}
	err = db.Order(nearest).Limit(limit).Find(&items).Error
	for _, item := range items {
		if !slices.Equal(item.Embedding, embeddingOf(item.ID)) {
			item.Name += " with another vector"
		}
		names = append(names, item.Name)
	}
	return names, err
}

func TestGORMSearchesVectors(t *testing.T) {
	for _, name := range []string{"Vector", "pgvector", "sqlite-vec"} {
		t.Run(name, func(t *testing.T) {
			db, pool := openGORM(t, newFile(t))
			check(t, db.AutoMigrate(&Item{}))
			check(t, db.AutoMigrate(&Item{}))
			form := vectorForms[name]
			var rows []map[string]any
			for i, name := range productNames()[1:] {
				rows = append(rows, map[string]any{"id": i + 2, "name": name, "embedding": form(embeddingOf(i + 2))})
			}
			check(t, db.Table("products").CreateInBatches(rows, 500).Error)
			check(t, db.Create(&Item{ID: 1, Name: "Oak stool", Embedding: embeddingOf(1)}).Error)

			wantRanked(t, pool, []string{"Oak stool"}, func() ([]string, error) { return nearestItems(db, form(embeddingOf(1)), 1) })
			wantRanked(t, pool, []string{"Pine shelf 1950"}, func() ([]string, error) {
				return nearestItems(db.Where("name LIKE ?", "Pine%"), form(besideWalnuts), 1)
			})
		})
	}
}
