-- sql/search_cards.sql on a database that hides its cards well. tests/search has locks, standbys and sizes.
\set ECHO none
\set home :DBNAME
SET client_min_messages = error;
CREATE ROLE regress_auditor;
CREATE DATABASE regress_search TEMPLATE template0 ENCODING 'UTF8' LOCALE 'C';
\connect regress_search
\setenv PGDATABASE regress_search
\setenv SEARCH 'psql -Xq --csv -f ../../sql/search_cards.sql'

\echo Without the extension it says so, and fails:
\! $SEARCH 2>&1; echo "exit status $?"

CREATE SCHEMA "Luhn's $$ %s";
CREATE EXTENSION luhn_ext SCHEMA "Luhn's $$ %s";
CREATE SCHEMA types;
SET search_path = types;
CREATE TYPE payment AS (paid timestamptz, amount money, rate float8, note text, raw bytea, doc json, words tsvector);
CREATE TYPE label AS ENUM ('4111111111111111');
CREATE DOMAIN blob AS bytea;
CREATE DOMAIN blobs AS blob[];
CREATE DOMAIN price AS money;
SET lc_monetary = 'C';

CREATE TABLE cards AS SELECT
    '4111+1111+1111+1111'::text AS text, '4111111111111111'::varchar(20) AS varchar, '4111111111111111'::char(20) AS char,
    '4111111111111111'::name AS name, '4111111111111111'::label AS enum, int8range(4111111111111111, NULL) AS range,
    4111111111111111::bigint AS bigint, 4111111111111111.0 AS numeric,
    5105105105105100::float8 AS float8, 378282246310005::float8 AS float8_of_15_digits,
    ARRAY[0.5, 4111111111111111]::float8[] AS float8_array,
    4111111111111111::money AS money, 41111111111111.11::money AS money_as_cents, 378282246310005::money::price AS money_domain,
    '{"a": "4111111111111111", "a": 1}'::json AS json_with_a_repeated_key,
    '["\u0000", 1e999999, "4111111111111111"]'::json AS json_that_jsonb_refuses,
    '"\u0034111111111111111"'::json AS json_with_an_escaped_digit,
    '"\uff14111111111111111"'::json AS json_with_a_full_width_digit,
    '[4.111111111111111E15]'::json AS json_with_an_exponent,
    '{"41111111=\r\n11111111": 1}'::jsonb AS jsonb_key_with_a_soft_break,
    '{"a": "4111\n1111\n1111\n1111"}'::jsonb AS jsonb_with_line_ends,
    '"\u00014111111111111111"'::jsonb AS jsonb_with_a_control_character,
    to_jsonb('4111\\\\u00a01111 1111 1111'::text) AS jsonb_with_nested_escapes,
    convert_to(E'41111111=\r\n11111111', 'UTF8') AS bytea_with_a_soft_break,
    convert_to(U&'4111\20131111 \2013 1111\00A01111', 'UTF8') AS bytea_with_utf8_dashes,
    convert_to(U&'\FF13\FF17\FF18282246310005', 'UTF8') AS bytea_with_full_width_digits,
    '\x00ffc2'::bytea || '4111111111111111' || '\xc235'::bytea AS bytea_among_binary_bytes,
    '\x5c'::bytea || '378282246310005' AS bytea_after_a_backslash,
    convert_to(repeat('x', 999990) || '4111 1111 1111 1111', 'UTF8') AS bytea_across_two_slices,
    ARRAY[ARRAY[convert_to(E'\x014111111=\r\n111111111', 'UTF8')]::blobs] AS bytea_in_arrays_of_domains,
    to_tsvector('english', 'my card is 4111 1111 1111 1111, thanks') AS tsvector_of_groups,
    setweight(to_tsvector('english', 'card 3782-822463-10005'), 'A') AS tsvector_of_dashes,
    ARRAY[to_tsvector('simple', '12 34 56 78'), to_tsvector('simple', '5555 5555 5555 4444')] AS tsvector_array,
    ARRAY['none', E'41111111=\n11111111'] AS text_array,
    (now(), 4111111111111111, 1, '', '', '1', '')::payment AS composite_with_money,
    ARRAY[(now(), 1, 1, '', '', '"41111111=\r\n11111111"', '')::payment] AS composites_with_json;

-- A server that lacks one of these types gets plain text in its place.
DO $$
DECLARE
    field text; type text; value text;
BEGIN
    FOR field, type, value IN VALUES
        ('citext', 'citext', '4111111111111111'), ('hstore', 'hstore', 'a=>"4111 1111 1111 1111"'),
        ('ltree_after_a_number', 'ltree', 'top.7.4111111111111111'), ('ltree_with_underscores', 'ltree', 'top.4111_1111_1111_1111'),
        ('xml', 'xml', '<a>4111&#160;1111&#160;1111&#160;1111</a>')
    LOOP
        BEGIN
            IF to_regtype(type) IS NULL THEN EXECUTE 'CREATE EXTENSION ' || type; END IF;
            EXECUTE format('ALTER TABLE cards ADD %I %s DEFAULT %L', field, type, value);
        EXCEPTION WHEN undefined_file OR feature_not_supported THEN
            EXECUTE format('ALTER TABLE cards ADD %I text DEFAULT 4111111111111111', field);
        END;
    END LOOP;
END $$;

-- Nothing here is a card, so no line may name this table.
CREATE TABLE no_cards AS SELECT
    4111111111111112::money AS money, 0.4111111111111111::float8 AS fraction, '[4111, 1111, 1111, 1111]'::jsonb AS numbers,
    to_tsvector('english', '4111 apples, 1111 pears, 1111 plums, 1111 figs') AS scattered_groups,
    '\xa2'::bytea || '20240101120004' AS byte_before_a_timestamp, convert_to(U&'\00E9DK6400000000000045\060C', 'UTF8') AS iban_between_letters,
    ARRAY[4111, 1111, 1111, 1111]::bigint[] AS bigints;
INSERT INTO no_cards DEFAULT VALUES;

-- The search must not run a cast that a user wrote.
CREATE FUNCTION shout(value label) RETURNS text LANGUAGE plpgsql AS $$ BEGIN RAISE '%', value; END $$;
CREATE CAST (label AS text) WITH FUNCTION shout;

\echo Each column of types.cards has one hit:
\! $SEARCH -v tables=^types 2>/dev/null
\echo A search with keep finds each of them too, and a variable named rule changes nothing:
\! test "$($SEARCH -v tables=^types 2>/dev/null)" = "$($SEARCH -v tables=^types -v rule=wide 2>/dev/null)"; echo "exit status $?"
\! test "$($SEARCH -v tables=^types 2>/dev/null)" = "$($SEARCH -v tables=^types -v keep="it's 100%s" 2>/dev/null)"; echo "exit status $?"
\pset footer off
SELECT count(*) AS columns_of_that_table FROM pg_attribute WHERE attrelid = 'cards'::regclass AND attnum > 0;

CREATE SCHEMA places;
SET search_path = places;
CREATE TABLE plain AS SELECT '4111111111111111'::text AS body FROM generate_series(1, 3);
CREATE TABLE child () INHERITS (plain);
CREATE TABLE "A ""name"", $do$ %s :x 'VALUE'" AS SELECT body AS "t.c1 %1$s VALUE\", body AS t FROM plain;
CREATE TABLE card_4111111111111111 AS SELECT body AS "5555555555554444" FROM plain;
CREATE TABLE information_schema.stray AS TABLE plain;
CREATE TABLE no_columns ();
CREATE VIEW viewed AS TABLE plain;
CREATE MATERIALIZED VIEW snapshot AS TABLE plain;
CREATE MATERIALIZED VIEW unfilled AS TABLE plain WITH NO DATA;
CREATE TABLE parted (body text) PARTITION BY LIST (body);
CREATE TABLE old_rows PARTITION OF parted DEFAULT;
INSERT INTO parted TABLE plain;
INSERT INTO child VALUES ('4111111111111111');
CREATE TABLE guarded AS TABLE plain;
ALTER TABLE guarded ENABLE ROW LEVEL SECURITY;
CREATE FOREIGN DATA WRAPPER nowhere;
CREATE SERVER nowhere FOREIGN DATA WRAPPER nowhere;
CREATE FOREIGN TABLE remote (body text) SERVER nowhere;
CREATE DOMAIN counts AS integer[];
CREATE FOREIGN TABLE remote_without_room (n counts, day date) SERVER nowhere;
-- The output function of this type fails, and its error quotes the value.
SET client_min_messages = error;
CREATE TYPE broken;
CREATE FUNCTION broken_in(cstring) RETURNS broken LANGUAGE internal STRICT AS 'namein';
CREATE FUNCTION broken_out(broken) RETURNS cstring LANGUAGE internal STRICT AS 'int2in';
CREATE TYPE broken (INPUT = broken_in, OUTPUT = broken_out, LIKE = name);
CREATE TABLE one_bad_column AS SELECT 1 AS id, '4111111111111111'::broken AS bad, body AS good FROM plain;

GRANT USAGE ON SCHEMA places, "Luhn's $$ %s" TO regress_auditor;
GRANT SELECT ON ALL TABLES IN SCHEMA places TO regress_auditor;
GRANT SELECT ON information_schema.stray TO regress_auditor;
CREATE TABLE secret AS TABLE plain;
CREATE TABLE secret_without_room (n integer);
CREATE TABLE half_secret AS SELECT body AS open, body AS closed FROM plain;
GRANT SELECT (open) ON half_secret TO regress_auditor;
CREATE TABLE open_id AS SELECT 1 AS id, body AS closed FROM plain;
GRANT SELECT (id) ON open_id TO regress_auditor;

\setenv PGOPTIONS '-c role=regress_auditor -c default_transaction_read_only=on -c client_min_messages=error -c lc_messages=C'
\echo Progress, and then the findings, for a role that may not read everything:
\! $SEARCH -v ON_ERROR_STOP=1 -v tables='^(places|information_schema)' 2>&1 | sed 's/^psql:.*INFO:  //'
\echo The name of a partitioned table stands for its partitions:
\! $SEARCH -v tables=parted 2>/dev/null
\echo A pattern that matches no table is refused:
\! $SEARCH -v tables=typo 2>&1; echo "exit status $?"
\echo A skipped column is not read, so it gets no line even if it is secret or fails. Stderr counts those that could hold a card:
\! $SEARCH -v tables='secret|one_bad|remote' -v skip='\.(id|closed|bad)$|^places\.(secret|remote)\.' 2>&1 | sed 's/^psql:.*INFO:  //'
\echo It stays skipped when its table is searched one column at a time:
\! $SEARCH -v tables=one_bad -v skip=good 2>&1 | sed 's/^psql:.*INFO:  //'
\setenv PGOPTIONS

CREATE SCHEMA "Shop";
CREATE TABLE "Shop"."order" AS SELECT 4111111111111111 AS "Number", '4111111111111111' AS note;
\echo Skip sees names without quotes:
\! $SEARCH -v tables=^Shop -v skip='^Shop\.order\.Number$' 2>/dev/null
\echo An empty pattern skips nothing, and one that is too wide shows in the count:
\! $SEARCH -v tables=^Shop -v skip= 2>/dev/null
\! $SEARCH -v tables=^Shop -v skip=o 2>&1 | sed 's/^psql:.*INFO:  //'

CREATE TABLE corners AS SELECT '36000000000008'::char(20) AS kept_and_padded, '4111111111111111'::char(20) AS padded,
    'ID12 4111 1111 1111 1111'::bytea AS after_id, ARRAY['"36000000000008"'::jsonb] AS kept_in_an_array;
\echo It sees no padding, and finds in a bytea what cleaning would remove from text:
\! $SEARCH -v tables=corners -v keep='^\d{14}$' 2>/dev/null

CREATE TABLE "charge-4111-1111-1111-1111-failed" AS SELECT 'charge-4111-1111-1111-1111-failed' AS between_hyphens, 'DK6400000000000045' AS iban;
\echo It finds a card between hyphens, also in a name, and passes over an IBAN:
\! $SEARCH -v tables=charge 2>&1 | sed 's/^psql:.*INFO:  //'

CREATE SCHEMA app;
SET search_path = app;
CREATE TABLE log AS SELECT '5105105105105100' AS body;
CREATE TABLE archived () INHERITS (log);
CREATE TABLE public.grandchild () INHERITS (archived);
INSERT INTO archived TABLE ONLY log;
INSERT INTO public.grandchild TABLE ONLY log;
CREATE TABLE "order" AS TABLE ONLY log;
\echo The name of a parent stands for its children and theirs:
\! $SEARCH -v tables='^app\.log$' 2>/dev/null
\echo A name matches without its quotes, and with them:
\! $SEARCH -v tables='^app\.order' 2>/dev/null
\! $SEARCH -v tables='^app\."order"$' 2>/dev/null
\echo A pattern with a quote sees only the quoted name, and so can leave it out:
\! $SEARCH -v tables='^app\.(?!"order"|log|archived)|^places\.plain' 2>/dev/null

CREATE TABLE U&"caf\00E9" AS TABLE ONLY log;
CREATE TABLE U&"\0441\0447\0435\0442" AS TABLE ONLY log;
CREATE SCHEMA later;
CREATE TABLE later.notes AS SELECT body AS U&"\0442\0435\043A\0441\0442" FROM ONLY log;
\echo A LATIN1 client gets its own encoding, where that can hold the names:
\! PGCLIENTENCODING=LATIN1 $SEARCH -v tables=caf 2>/dev/null | iconv -f LATIN1 -t UTF-8
\echo Otherwise it gets the encoding of the database, and every table:
\! PGCLIENTENCODING=LATIN1 $SEARCH -v tables='^(app|later)\.' 2>/dev/null; echo "exit status $?"

\connect :home
DROP DATABASE regress_search;
DROP ROLE regress_auditor;
