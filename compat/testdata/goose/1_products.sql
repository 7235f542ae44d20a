-- +goose Up
CREATE TABLE products (id INTEGER PRIMARY KEY, name TEXT);

-- +goose Down
DROP TABLE products;
