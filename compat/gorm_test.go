package compat

import (
	"database/sql"
	"errors"
	"slices"
	"strings"
	"testing"

	"gorm.io/driver/sqlite"
	"gorm.io/gorm"
	"gorm.io/gorm/logger"
)

type Product struct {
	gorm.Model
	Name string `gorm:"index:products_name,type:biscuit"`
}

// untaggedProduct leaves its index to a statement.
type untaggedProduct struct {
	gorm.Model
	Name string
}

func (untaggedProduct) TableName() string { return "products" }

// stricterProduct is a later Product. SQLite cannot add its constraints in place,
// so GORM copies the table, drops it and renames the copy.
type stricterProduct struct {
	gorm.Model
	Name string `gorm:"index:products_name,type:biscuit;not null;unique;check:name <> ''"`
}

func (stricterProduct) TableName() string { return "products" }

func openGORM(t *testing.T, dsn string) (*gorm.DB, *sql.DB) {
	dialector := sqlite.New(sqlite.Config{DriverName: "biscuit", DSN: dsn})
	db, err := gorm.Open(dialector, &gorm.Config{TranslateError: true})
	check(t, err)
	db.Logger = logger.Discard
	pool, err := db.DB()
	check(t, err)
	closeAtEnd(t, pool)
	return db, pool
}

func stockedGORM(t *testing.T, dsn string) (*gorm.DB, *sql.DB) {
	db, pool := openGORM(t, dsn)
	err := db.AutoMigrate(&Product{})
	check(t, err)
	var products []Product
	for _, name := range productNames() {
		products = append(products, Product{Name: name})
	}
	check(t, db.CreateInBatches(products, 1000).Error)
	return db, pool
}

func wantGORMFinds(t *testing.T, db *gorm.DB, want []string) {
	t.Helper()
	pool, err := db.DB()
	check(t, err)
	wantFound(t, pool, want, func() (names []string, err error) {
		var products []Product
		err = db.Where("name ILIKE ?", "%walnut%").Order("id").Find(&products).Error
		for _, product := range products {
			names = append(names, product.Name)
		}
		return names, err
	})
}

func TestGORMSearches(t *testing.T) {
	db, pool := stockedGORM(t, newFile(t))
	wantGORMFinds(t, db, walnuts)
	wantFound(t, pool, walnuts[:1], func() ([]string, error) {
		var first Product
		err := db.First(&first, "name LIKE ?", "%walnut%").Error
		return []string{first.Name}, err
	})
	var count int64
	wantIndexed(t, pool, func() error { return db.Model(&Product{}).Where("name LIKE ?", "%walnut%").Count(&count).Error })
	if int(count) != len(walnuts) {
		t.Errorf("counted %d, want %d", count, len(walnuts))
	}
}

func TestGORMWrites(t *testing.T) {
	db, _ := stockedGORM(t, newFile(t))
	check(t, db.Model(&Product{}).Where("name LIKE ?", "%walnut desk%").Update("name", "Walnut table").Error)
	check(t, db.Where("name LIKE ?", "%walnut oil%").Delete(&Product{}).Error)
	added := Product{Name: "Pickled walnuts"}
	check(t, db.Create(&added).Error)
	if added.ID != productCount+1 {
		t.Errorf("the new product has id %d, want %d", added.ID, productCount+1)
	}
	wantGORMFinds(t, db, []string{"Walnut table", walnuts[1], added.Name})
}

func TestGORMMigratesAgain(t *testing.T) {
	dsn := newFile(t)
	db, pool := stockedGORM(t, dsn)
	before := scalar[int](t, pool, "PRAGMA schema_version")
	check(t, db.AutoMigrate(&Product{}))
	check(t, pool.Close())

	// With nothing to change, it must not even ask to write.
	db, pool = openGORM(t, "file:"+dsn+"?mode=ro")
	check(t, db.AutoMigrate(&Product{}))
	if after := scalar[int](t, pool, "PRAGMA schema_version"); after != before {
		t.Errorf("the schema went from version %d to %d", before, after)
	}
	wantGORMFinds(t, db, walnuts)
}

func TestGORMMigratesAgainInATransaction(t *testing.T) {
	db, _ := stockedGORM(t, newFile(t))
	check(t, db.Transaction(func(tx *gorm.DB) error { return tx.AutoMigrate(&Product{}) }))
	wantGORMFinds(t, db, walnuts)
}

func TestGORMReportsAChangedTag(t *testing.T) {
	type product struct {
		Name string `gorm:"index:products_name,type:bitmap"`
	}
	db, _ := stockedGORM(t, newFile(t))
	if err := db.AutoMigrate(&product{}); err == nil || !strings.Contains(err.Error(), "products_name already exists") {
		t.Fatalf("got %v, want an error that names the index", err)
	}
	check(t, db.Migrator().DropIndex(&product{}, "products_name"))
	check(t, db.AutoMigrate(&product{}))
}

func TestGORMRebuildsTheTable(t *testing.T) {
	db, pool := stockedGORM(t, newFile(t))
	for range 2 {
		check(t, db.AutoMigrate(&stricterProduct{}))
		wantGORMFinds(t, db, walnuts)
	}
	if ddl := scalar[string](t, pool, "SELECT sql FROM sqlite_schema WHERE name = 'products'"); !strings.Contains(ddl, "CHECK") {
		t.Fatalf("the table was not rebuilt: %s", ddl)
	}
	check(t, db.Create(&Product{Name: "Pickled walnuts"}).Error)
	wantGORMFinds(t, db, append(slices.Clone(walnuts), "Pickled walnuts"))
}

func TestGORMKeepsAnIndexThatItDoesNotKnow(t *testing.T) {
	db, pool := openGORM(t, newFile(t))
	check(t, db.AutoMigrate(&untaggedProduct{}))
	insertProducts(t, pool)
	check(t, db.Exec("CREATE INDEX IF NOT EXISTS products_name ON products USING biscuit (name)").Error)
	check(t, db.AutoMigrate(&untaggedProduct{}))
	wantGORMFinds(t, db, walnuts)
	check(t, db.Migrator().AlterColumn(&untaggedProduct{}, "Name"))
	wantGORMFinds(t, db, walnuts)
}

func TestGORMTranslatesErrors(t *testing.T) {
	db, _ := stockedGORM(t, newFile(t))
	check(t, db.AutoMigrate(&stricterProduct{}))
	for name, result := range map[string]*gorm.DB{
		"primary key":    db.Create(&Product{Model: gorm.Model{ID: 1}, Name: "Teak stool"}),
		"unique":         db.Create(&Product{Name: walnuts[0]}),
		"indexed update": db.Model(&Product{}).Where("name LIKE ?", "%walnut%").Update("name", "Teak stool"),
	} {
		if !errors.Is(result.Error, gorm.ErrDuplicatedKey) {
			t.Errorf("%s: got %v, want ErrDuplicatedKey", name, result.Error)
		}
	}
	wantGORMFinds(t, db, walnuts)
}

func TestGORMDrops(t *testing.T) {
	db, pool := stockedGORM(t, newFile(t))
	if db.Migrator().HasIndex(&Product{}, "products_name") {
		t.Error("HasIndex sees the index, and the manual says that it does not")
	}
	check(t, db.Migrator().DropIndex(&Product{}, "products_name"))
	wantNoHelpers(t, pool)
	check(t, db.Migrator().CreateIndex(&Product{}, "products_name"))
	wantGORMFinds(t, db, walnuts)
	check(t, db.Migrator().DropTable(&Product{}))
	wantNoHelpers(t, pool)

	check(t, db.AutoMigrate(&Product{}))
	insertProducts(t, pool)
	wantGORMFinds(t, db, walnuts)
}
