CREATE TABLE items (
	id INTEGER PRIMARY KEY, sku TEXT UNIQUE, name TEXT, brand TEXT, note TEXT,
	status TEXT, in_stock BOOLEAN, price INTEGER, created INTEGER, deleted_at TEXT, meta TEXT);
CREATE TABLE orders (id INTEGER PRIMARY KEY, item_id INTEGER, quantity INTEGER);
CREATE TABLE makers (id INTEGER PRIMARY KEY, name TEXT);
CREATE TABLE terms (id INTEGER PRIMARY KEY, word TEXT);
CREATE TABLE words (word TEXT PRIMARY KEY, gloss TEXT) WITHOUT ROWID;

-- One name in 500 has "needle", and one brand in 50 is "acme".
WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 10000)
INSERT INTO items SELECT
	i, 'sku' || i, iif(i % 500 = 7, 'item needle ', 'item ') || i, iif(i % 50 = 7, 'acme', 'brand' || (i % 50)), 'note ' || i,
	CASE WHEN i % 100 = 0 THEN NULL WHEN i % 10 = 7 THEN 'held' ELSE 'live' END, i % 20 = 7, i % 97, i * 7 % 10000, iif(i % 3, NULL, 'then'),
	json_object('tag', 'tag' || i)
FROM n;
INSERT INTO orders SELECT id, id * 3 % 10000, id % 5 FROM items;
INSERT INTO makers SELECT id, 'maker ' || id FROM items;
INSERT INTO terms (word) VALUES ('needle'), ('777'), ('item');
INSERT INTO words SELECT sku, name FROM items WHERE id <= 2000;

CREATE INDEX items_created ON items (created);
CREATE INDEX orders_item ON orders (item_id);
CREATE INDEX texts ON items USING biscuit (name, brand);
CREATE INDEX folded ON items USING biscuit (unaccent(name), brand || ' ' || name);
CREATE INDEX notes ON items USING biscuit (note) WHERE deleted_at IS NULL;
CREATE INDEX flags ON items USING bitmap (status, in_stock);
CREATE INDEX tags ON items USING biscuit (json_extract(meta, '$.tag'));
CREATE INDEX maker_names ON makers USING biscuit (name);
CREATE INDEX glosses ON words USING biscuit (gloss);

CREATE VIEW stock AS SELECT id, name AS title, price FROM items WHERE price > 0;
CREATE VIEW needles AS SELECT * FROM stock WHERE title LIKE '%needle%';

-- Sales arrive in the order of at. Every tenth has a price that is not a number.
CREATE TABLE sales (id INTEGER PRIMARY KEY, at INTEGER, shop TEXT COLLATE NOCASE, price, serial INTEGER, code TEXT, url TEXT, buyer INTEGER, note TEXT);
INSERT INTO sales SELECT id, id * 10, 'shop' || (id % 7), iif(id % 10, price, '9.50'), 9223372036854775807 - id, sku, 'https://' || sku, id % 1000, name FROM items;
CREATE INDEX sales_buyer ON sales (buyer);
CREATE INDEX sales_columns ON sales USING columnstore (shop, price, serial, buyer);
CREATE INDEX sales_at ON sales USING brin (at);
CREATE INDEX sales_code ON sales USING lsm (code);
CREATE INDEX sales_url ON sales USING hash (url);
CREATE INDEX sales_note ON sales USING biscuit (note);

CREATE TABLE posts (id INTEGER PRIMARY KEY, tags TEXT, meta TEXT);
INSERT INTO posts SELECT id, json_array(brand, 'price' || price),
	json_object('state', status, 'by', json_array(json_object('name', brand, 'age', price))) FROM items WHERE id <= 3000;
CREATE INDEX posts_json ON posts USING gin (tags, meta);
