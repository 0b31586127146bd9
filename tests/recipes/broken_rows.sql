-- Rows that break a CHECK, wherever one can hide, for recipes.sh. The number 3748 is bad, and 3749 is good.

---- A domain, in eight rows: alone, in another domain, and in arrays and composites.

CREATE DOMAIN card AS text;
CREATE DOMAIN own_card AS card;
CREATE DOMAIN unused AS text CHECK (luhn_valid(VALUE));
CREATE TYPE payment AS (id integer, cards own_card[]);
-- Its first row is bad twice, and counts once.
CREATE TABLE cards (t card, value own_card);
INSERT INTO cards VALUES ('3748', '3748'), ('3749', '3748'), ('3749', NULL);
CREATE TABLE nested (many card[], payments payment[]);
INSERT INTO nested VALUES ('{3749,3748,3748}', NULL), ('{}', ARRAY[(1, '{3748}')::payment]), ('{3749}', ARRAY[(1, '{3749}')::payment]);
CREATE TABLE "Odd %s" ("a %s" card);
INSERT INTO "Odd %s" VALUES ('3748'), ('3748');
CREATE MATERIALIZED VIEW snapshot AS SELECT t FROM cards;
CREATE MATERIALIZED VIEW unfilled AS SELECT t FROM cards WITH NO DATA;
CREATE VIEW viewed AS TABLE cards;
CREATE INDEX ON cards (t);

---- A domain that rejects NULL. A restore tests neither a bound that a range lacks, nor the fields of a NULL composite.

CREATE DOMAIN required AS bigint;
CREATE TYPE span AS RANGE (subtype = required);
CREATE TYPE pair AS (number required);
CREATE TABLE bounds (span span, pair pair);
INSERT INTO bounds VALUES ('[18,3748]', NULL), ('[18,)', NULL), ('empty', ROW(18)), (NULL, ROW(NULL));
SELECT current_setting('server_version_num')::integer >= 140000 AS has_multiranges \gset
\if :has_multiranges
    CREATE TABLE multiranges (spans span_multirange);
    INSERT INTO multiranges VALUES ('{[18,26],[3748,3749]}'), ('{[18,26]}'), ('{}');
\endif
ALTER DOMAIN required ADD CONSTRAINT required_luhn CHECK (luhn_valid(VALUE) IS TRUE) NOT VALID;

---- Partitions and children. The two bad rows of parted have the same ctid.

CREATE TABLE parted (region text, number text, paid_with card) PARTITION BY LIST (region);
CREATE TABLE part_a PARTITION OF parted FOR VALUES IN ('a');
CREATE TABLE part_b PARTITION OF parted DEFAULT;
INSERT INTO parted VALUES ('a', '3748', '3748'), ('b', '3748', '3749'), ('b', '3749', NULL);
ALTER TABLE parted ADD CONSTRAINT parted_luhn CHECK (luhn_valid(number)) NOT VALID;
ALTER DOMAIN card ADD CONSTRAINT card_luhn CHECK (luhn_valid(VALUE)) NOT VALID;

CREATE TABLE parent AS SELECT '3748' AS number;
CREATE TABLE child () INHERITS (parent);
INSERT INTO child VALUES ('3748');
ALTER TABLE parent ADD CONSTRAINT not_inherited CHECK (luhn_valid(number)) NO INHERIT NOT VALID;

---- A function that has changed its answer, under a validated CHECK and two indexes. It also prints the value.

CREATE FUNCTION is_account(number text) RETURNS boolean LANGUAGE plpgsql IMMUTABLE AS 'BEGIN RETURN true; END';
CREATE TABLE stale (number text NOT NULL CHECK (is_account(number)), other integer CHECK (other > 0));
ALTER TABLE stale RENAME CONSTRAINT stale_number_check TO stale_check;
CREATE INDEX ON stale (number, is_account(number));
CREATE INDEX ON stale (number) WHERE NOT is_account(number);
INSERT INTO stale VALUES ('3748'), ('3749');
VACUUM stale;
CREATE OR REPLACE FUNCTION is_account(number text) RETURNS boolean LANGUAGE plpgsql IMMUTABLE
AS $$ BEGIN RAISE WARNING '%', number; RETURN public.luhn_valid(number); END $$;

---- Calls that do not name a Luhn function.

CREATE TABLE wrapped AS SELECT unnest('{3748,3749}'::text[]) AS number;
CREATE FUNCTION is_whole(account wrapped) RETURNS boolean LANGUAGE sql AS 'SELECT public.luhn_valid(account.number)';
CREATE OPERATOR ### (LEFTARG = text, RIGHTARG = text, FUNCTION = luhn_valid_as);
ALTER TABLE wrapped ADD CONSTRAINT by_function CHECK (is_account(number)) NOT VALID,
                    ADD CONSTRAINT by_operator CHECK (number ### 'card') NOT VALID,
                    ADD CONSTRAINT by_row CHECK (is_whole(wrapped)) NOT VALID;
