-- +goose Up
CREATE INDEX products_name ON products USING biscuit (name);

-- +goose Down
DROP INDEX products_name;
