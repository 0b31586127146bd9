-- As backup.sql, with only the functions that portable.sql has too. They are in the schema luhn.
CREATE DOMAIN card AS text CHECK (luhn.luhn_valid(VALUE));
CREATE TABLE accounts (
    serial bigint,
    pasted text CHECK (luhn.luhn_valid(pasted)),
    card card,
    number text GENERATED ALWAYS AS (luhn.luhn_append(serial)) STORED
);
CREATE UNIQUE INDEX by_number ON accounts (luhn.luhn_append(serial));
INSERT INTO accounts
SELECT g, overlay(luhn.luhn_append(g) PLACING chr(160) FROM 2 FOR 0), luhn.luhn_append(400000000000000 + g)
FROM generate_series(1, 5000) AS g;
ANALYZE accounts;

CREATE TABLE longest (number text CHECK (luhn.luhn_valid(number)));
INSERT INTO longest VALUES (repeat('0', 1048574) || chr(160));
