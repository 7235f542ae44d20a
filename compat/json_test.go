package compat

import (
	"database/sql"
	"testing"

	entsql "entgo.io/ent/dialect/sql"
	"entgo.io/ent/dialect/sql/sqljson"
	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/biscuitsql/biscuitsql/compat/ent/product"
)

// addJSON gives the index's name to a gin index, on columns in which only walnuts have that word.
func addJSON(t *testing.T, db *sql.DB) {
	execute(t, db, `DROP INDEX products_name; ALTER TABLE products ADD tags JSON; ALTER TABLE products ADD meta JSON;
		UPDATE products SET tags = json_array('sale', iif(name LIKE '%walnut%', 'walnut', 'pine'));
		UPDATE products SET meta = json_object('wood', tags ->> 1, 'tags', json(tags));
		CREATE INDEX products_name ON products USING gin (tags, meta)`)
}

func TestEntSearchesJSON(t *testing.T) {
	client, db := openEnt(t)
	addJSON(t, db)
	ctx := t.Context()
	wantFound(t, db, walnuts, func() ([]string, error) {
		hasTag := func(s *entsql.Selector) { s.Where(sqljson.ValueContains("meta", "walnut", sqljson.Path("tags"))) }
		names, err := client.Product.Query().Where(hasTag).Order(product.ByID()).Select(product.FieldName).Strings(ctx)
		return names, err
	})
	for name, where := range map[string]*entsql.Predicate{
		"ValueContains":   sqljson.ValueContains("tags", "walnut"),
		"ValueEQ":         sqljson.ValueEQ("meta", "walnut", sqljson.Path("wood")),
		"ValueIn":         sqljson.ValueIn("meta", []any{"oak", "walnut"}, sqljson.DotPath("tags[1]")),
		"StringHasPrefix": sqljson.StringHasPrefix("meta", "wal", sqljson.Path("wood")),
	} {
		t.Run(name, func(t *testing.T) {
			query := client.Product.Query().Where(func(s *entsql.Selector) { s.Where(where) }).Order(product.ByID())
			wantFound(t, db, walnuts, func() ([]string, error) { return query.Select(product.FieldName).Strings(ctx) })
		})
	}
}

func TestGORMSearchesJSON(t *testing.T) {
	db, pool := stockedGORM(t, newFile(t))
	addJSON(t, pool)
	wantFound(t, pool, walnuts, func() (names []string, err error) {
		err = db.Table("products").Where("meta ->> '$.wood' = ?", "walnut").Order("id").Pluck("name", &names).Error
		return names, err
	})
	for name, where := range map[string]clause.Expression{
		"json_each":    gorm.Expr("EXISTS (SELECT 1 FROM json_each(?) WHERE value = ?)", clause.Column{Name: "tags"}, "walnut"),
		"JSON_EXTRACT": gorm.Expr("JSON_EXTRACT(?, ?) = ?", clause.Column{Name: "meta"}, "$.wood", "walnut"),
		"@>":           gorm.Expr("tags @> ?", `["walnut", "sale"]`),
	} {
		t.Run(name, func(t *testing.T) {
			wantFound(t, pool, walnuts, func() (names []string, err error) {
				err = db.Table("products").Where(where).Order("id").Pluck("name", &names).Error
				return names, err
			})
		})
	}
}
