package compat

import (
	"database/sql"
	"strings"
	"testing"

	"entgo.io/ent/dialect"
	entsql "entgo.io/ent/dialect/sql"

	"github.com/biscuitsql/biscuitsql/compat/ent"
	"github.com/biscuitsql/biscuitsql/compat/ent/migrate"
	"github.com/biscuitsql/biscuitsql/compat/ent/predicate"
	"github.com/biscuitsql/biscuitsql/compat/ent/product"
)

func openEnt(t *testing.T) (*ent.Client, *sql.DB) {
	ctx, db := t.Context(), open(t, newFile(t)+"?_fk=1")
	client := ent.NewClient(ent.Driver(entsql.OpenDB(dialect.SQLite, db)))
	err := client.Schema.Create(ctx)
	check(t, err)
	_, err = db.ExecContext(ctx, "CREATE INDEX IF NOT EXISTS products_name ON products USING biscuit (name)")
	check(t, err)
	names := productNames()
	check(t, client.Product.MapCreateBulk(names, func(c *ent.ProductCreate, i int) { c.SetName(names[i]) }).Exec(ctx))
	return client, db
}

func wantEntFinds(t *testing.T, client *ent.Client, db *sql.DB) {
	t.Helper()
	ctx := t.Context()
	wantFound(t, db, walnuts, func() (names []string, err error) {
		products, err := client.Product.Query().Where(product.NameContains("walnut")).All(ctx)
		for _, found := range products {
			names = append(names, found.Name)
		}
		return names, err
	})
}

func TestEntPredicates(t *testing.T) {
	client, db := openEnt(t)
	for name, c := range map[string]struct {
		where predicate.Product
		want  []string
	}{
		"Contains":             {product.NameContains("walnut"), walnuts},
		"Contains escaped":     {product.NameContains("100%"), walnuts[2:]},
		"ContainsFold":         {product.NameContainsFold("WalNut"), walnuts},
		"ContainsFold escaped": {product.NameContainsFold("0% Wal"), walnuts[2:]},
		"HasPrefix":            {product.NameHasPrefix("Crème"), walnuts[1:2]},
		"HasSuffix":            {product.NameHasSuffix(" desk"), walnuts[:1]},
		"Or":                   {product.Or(product.NameHasSuffix(" desk"), product.NameHasPrefix("Crème")), walnuts[:2]},
	} {
		t.Run(name, func(t *testing.T) {
			query := client.Product.Query().Where(c.where).Order(product.ByID()).Select(product.FieldName)
			wantFound(t, db, c.want, func() ([]string, error) { return query.Strings(t.Context()) })
		})
	}
}

func TestEntMigratesAgain(t *testing.T) {
	client, db := openEnt(t)
	before := scalar[int](t, db, "PRAGMA schema_version")
	check(t, client.Schema.Create(t.Context()))
	check(t, client.Schema.Create(t.Context(), migrate.WithDropIndex(true), migrate.WithDropColumn(true)))
	if after := scalar[int](t, db, "PRAGMA schema_version"); after != before {
		t.Errorf("the schema went from version %d to %d", before, after)
	}
	wantEntFinds(t, client, db)
}

func TestEntRebuildsTheTable(t *testing.T) {
	client, db := openEnt(t)
	execute(t, db, "ALTER TABLE products ADD COLUMN obsolete TEXT")
	check(t, client.Schema.Create(t.Context(), migrate.WithDropColumn(true)))
	if ddl := scalar[string](t, db, "SELECT sql FROM sqlite_schema WHERE name = 'products'"); strings.Contains(ddl, "obsolete") {
		t.Fatalf("the table was not rebuilt: %s", ddl)
	}
	wantEntFinds(t, client, db)
}
