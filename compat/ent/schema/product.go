// Package schema describes the one entity that the ent tests use.
package schema

import (
	"entgo.io/ent"
	"entgo.io/ent/schema/field"
)

// Product is a row of the table products.
type Product struct{ ent.Schema }

// Fields implements ent.Interface.
func (Product) Fields() []ent.Field { return []ent.Field{field.String("name")} }
