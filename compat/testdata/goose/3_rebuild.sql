-- +goose Up
CREATE TABLE copy (id INTEGER PRIMARY KEY, name TEXT NOT NULL);
INSERT INTO copy SELECT * FROM products;
DROP TABLE products;
ALTER TABLE copy RENAME TO products;

-- +goose Down
CREATE TABLE copy (id INTEGER PRIMARY KEY, name TEXT);
INSERT INTO copy SELECT * FROM products;
DROP TABLE products;
ALTER TABLE copy RENAME TO products;
