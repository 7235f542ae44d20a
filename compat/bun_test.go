package compat

import (
	"fmt"
	"testing"

	"github.com/uptrace/bun"
	"github.com/uptrace/bun/dialect/sqlitedialect"
)

type bunProduct struct {
	bun.BaseModel `bun:"table:products,alias:p"`

	ID   int64 `bun:",pk,autoincrement"`
	Name string
}

func openBun(t *testing.T) *bun.DB {
	ctx, db := t.Context(), open(t, newFile(t))
	orm := bun.NewDB(db, sqlitedialect.New())
	_, err := orm.NewCreateTable().Model((*bunProduct)(nil)).Exec(ctx)
	check(t, err)
	var products []bunProduct
	for _, name := range productNames() {
		products = append(products, bunProduct{Name: name})
	}
	_, err = orm.NewInsert().Model(&products).Exec(ctx)
	check(t, err)
	for range 2 {
		_, err = orm.NewCreateIndex().IfNotExists().Index("products_name").
			Table("products").Using("biscuit").Column("name").Exec(ctx)
		check(t, err)
	}
	return orm
}

func TestBunSearches(t *testing.T) {
	ctx, orm := t.Context(), openBun(t)
	wantFound(t, orm.DB, walnuts, func() (names []string, err error) {
		var products []bunProduct
		err = orm.NewSelect().Model(&products).Where("name ILIKE ?", "%walnut%").Order("id").Scan(ctx)
		for _, product := range products {
			names = append(names, product.Name)
		}
		return names, err
	})
}

// Bun inlines arguments, so these are more statements than the driver caches.
func TestBunSendsNewTextEachTime(t *testing.T) {
	orm := openBun(t)
	const searches = 600
	before := stat(t, orm.DB, "searches")
	for i := 4001; i <= 4000+searches; i++ {
		var found bunProduct
		check(t, orm.NewSelect().Model(&found).Where("?TableAlias.name LIKE ?", fmt.Sprintf("%%f %d", i)).Scan(t.Context()))
		if found.ID != int64(i+1) {
			t.Fatalf("shelf %d: got %+v", i, found)
		}
	}
	if served := stat(t, orm.DB, "searches") - before; served != searches {
		t.Errorf("the index served %d of %d searches", served, searches)
	}
}

func TestBunDeletesAndDrops(t *testing.T) {
	ctx, orm := t.Context(), openBun(t)
	wantFound(t, orm.DB, walnuts[:1], func() (names []string, err error) {
		err = orm.NewDelete().Model((*bunProduct)(nil)).Where("name LIKE ?", "%walnut desk%").Returning("name").Scan(ctx, &names)
		return names, err
	})
	wantWalnuts(t, orm.DB, walnuts[1:])
	_, err := orm.NewDropIndex().Index("products_name").Exec(ctx)
	check(t, err)
	wantNoHelpers(t, orm.DB)
}
