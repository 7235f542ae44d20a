CREATE TABLE products (id INTEGER PRIMARY KEY, name TEXT);
CREATE INDEX products_name ON products USING biscuit (name);
