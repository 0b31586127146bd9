-- ANALYZE leaves values over 1 kB out of its statistics. In each table here, one ticket in ten is
-- long and has a card. No short one has a card, and the estimate must not extend that to all.
BEGIN;
\i include/plans.sql

CREATE FUNCTION noise(seed integer, hashes integer) RETURNS text LANGUAGE sql
AS $$ SELECT string_agg(md5(seed || '.' || g), ' ') FROM generate_series(1, hashes) AS g $$;
CREATE VIEW ids AS SELECT g AS id, g % 10 = 0 AS is_long FROM generate_series(1, 10000) AS g;

CREATE TABLE stored_inline AS
SELECT CASE WHEN is_long THEN noise(id, 40) || ' 4111111111111111' ELSE noise(id, 1 + id % 5) END AS body FROM ids;
CREATE TABLE compressed AS
SELECT CASE WHEN is_long THEN repeat('lorem ipsum ', 400) || id || ' 4111111111111111' ELSE 'ticket ' || id END AS body FROM ids;
-- A value that is stored out of line takes 18 bytes of its row, as these short ones do.
CREATE TABLE out_of_line AS
SELECT CASE WHEN is_long THEN noise(id, 150) || ' 4111111111111111' ELSE left(md5(id::text), 17) END AS body FROM ids;
CREATE TABLE short_ones_repeat AS
SELECT CASE WHEN is_long THEN noise(id, 40) || ' 4111111111111111' ELSE 'thanks ' || id % 3 END AS body FROM ids;
-- These two have no long ticket and no card.
CREATE TABLE only_short AS SELECT 'ticket ' || id AS body FROM ids;
CREATE TABLE only_short_of_many_sizes AS SELECT noise(id, 1 + abs(hashint4(id)) % 25) AS body FROM ids;
ANALYZE stored_inline, compressed, out_of_line, short_ones_repeat, only_short, only_short_of_many_sizes;

SELECT tickets, plain.actual, plain.estimated, wide.estimated AS estimated_for_the_wide_rule
FROM unnest('{stored_inline,compressed,out_of_line,short_ones_repeat,only_short,only_short_of_many_sizes}'::text[]) AS tickets,
     rows_of(tickets || $$ WHERE luhn_has_card(body, 'plain')$$) AS plain,
     rows_of(tickets || ' WHERE luhn_has_card(body)') AS wide;

-- The same holds for a test of numbers, where the long values are the invalid ones.
CREATE TABLE numbers AS SELECT CASE WHEN is_long THEN noise(id, 40) ELSE luhn_make('4', id, 16) END AS n FROM ids;
ANALYZE numbers;
SELECT * FROM rows_of('numbers WHERE NOT luhn_valid(n)');
ROLLBACK;
