-- The recipes of docs/cards-in-text.md, taken from that page, on a database that hides its cards well.
\set search `sed -n '/^CREATE FUNCTION pg_temp.search/,/^SELECT relation::text/p' ../../docs/cards-in-text.md`
\set redact_json `sed -n '/^CREATE FUNCTION support.redact_json/,/^END/p' ../../docs/cards-in-text.md`
BEGIN;
CREATE SCHEMA support;
CREATE SCHEMA archive;
SET LOCAL search_path = support, public;

-- A server that lacks citext or XML gets a stand-in.
DO $$
BEGIN
    BEGIN CREATE EXTENSION citext; EXCEPTION WHEN OTHERS THEN CREATE DOMAIN citext AS text; END;
    BEGIN PERFORM '<a/>'::xml; CREATE DOMAIN markup AS xml; EXCEPTION WHEN OTHERS THEN CREATE DOMAIN markup AS text; END;
END $$;
CREATE TYPE payment AS (card text, amount integer);
CREATE TABLE types AS SELECT
    '4111111111111111'::char(20) AS as_char, '4111111111111111'::citext AS as_citext,
    '{"b": "\u0034111111111111111"}'::json AS as_json,
    '{"mail": "41111111=\r\n11111111"}'::jsonb AS as_jsonb, '{"4111111111111111": 1}'::jsonb AS as_jsonb_key,
    ARRAY['none', '4111+1111+1111+1111'] AS as_array, '<a>4111&#160;1111&#160;1111&#160;1111</a>'::markup AS as_xml,
    '\x00'::bytea || '4111111111111111'::bytea AS as_bytea, ARRAY['\xff'::bytea || '4111111111111111'::bytea] AS as_bytea_array,
    4111111111111111::bigint AS as_bigint, 5105105105105100::float8 AS as_double, 4111111111111111.0 AS as_numeric,
    ('4111111111111111', 1)::payment AS as_composite, '4111111111111111'::text AS part, 'no card'::text AS clean;
CREATE MATERIALIZED VIEW snapshot AS SELECT as_bigint FROM types;
CREATE MATERIALIZED VIEW unfilled AS SELECT as_bigint FROM types WITH NO DATA;
CREATE TABLE parted (body text) PARTITION BY LIST (body);
CREATE TABLE archive.old_rows PARTITION OF parted DEFAULT;
INSERT INTO parted VALUES ('4111111111111111');
CREATE TABLE guarded AS SELECT '4111111111111111'::text AS body;
ALTER TABLE guarded ENABLE ROW LEVEL SECURITY;
CREATE TABLE secret AS SELECT '4111111111111111'::text AS body;

CREATE ROLE regress_auditor;
GRANT USAGE ON SCHEMA support, archive TO regress_auditor;
GRANT SELECT ON types, snapshot, unfilled, parted, archive.old_rows, guarded TO regress_auditor;
SET LOCAL ROLE regress_auditor;
:search
SELECT * FROM findings ORDER BY relation COLLATE "C", field;
RESET ROLE;

:redact_json
SELECT label, redact_json(document::jsonb) FROM (VALUES
    ('nested', '{"a": [{"b": 4111111111111111}, "x 4111%201111%201111%201111", 1.5, true, null]}'),
    ('a key', '{"4111111111111111": 1}'),
    ('a soft line break', '"41111111=\r\n11111111"'),
    ('a control character before it', '"\u00014111111111111111"'),
    ('a bare number', '4111111111111111'),
    ('empty containers', '{"a": {}, "b": []}'),
    ('null', 'null')
) AS cases(label, document);
ROLLBACK;
