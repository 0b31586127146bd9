-- Run under a release, after backup.sql: what later corrections touch, and answers that must stay.
SET search_path = public, luhn;
SET client_min_messages = error;
SELECT extversion = '0.1.0' AS is_first, extversion NOT IN ('0.1.0', '0.2.0') AS has_wide_rule
FROM pg_extension WHERE extname = 'luhn_ext' \gset

-- For the card and the SIRET below, a release before 0.3.0 gives false in these two tests, and later ones true.
\if :is_first
    \set stored_test 'luhn_valid(card, ''card'')'
    \set key_test 'luhn_valid_as(siret, ''fr_siret'')'
\else
    \set stored_test 'luhn_valid(siret, ''siret'')'
    \set key_test :stored_test
\endif
CREATE TABLE corrected (card text, siret text, is_valid boolean GENERATED ALWAYS AS (:stored_test) STORED);
CREATE INDEX by_validity ON corrected (:key_test);
CREATE VIEW through_index AS SELECT FROM corrected WHERE :key_test;
INSERT INTO corrected VALUES ('4111111111111111', '35600000000014'), ('no card', 'no siret');

CREATE TABLE parted (siret text) PARTITION BY LIST (:key_test);
CREATE TABLE parted_valid PARTITION OF parted FOR VALUES IN (true);
CREATE TABLE parted_invalid PARTITION OF parted FOR VALUES IN (false);

-- This row must restore, although the forms for real would reject it.
CREATE TABLE lenient (single real);
SELECT 'ALTER TABLE lenient ADD CHECK (luhn_valid(single))' WHERE NOT :'has_wide_rule' AND NOT :'is_first' \gexec
INSERT INTO lenient VALUES (16777252);

CREATE FUNCTION answer(call text, n text) RETURNS text LANGUAGE plpgsql SET search_path = luhn AS $$
DECLARE
    result text;
BEGIN
    EXECUTE format('SELECT (%s)::text', call) INTO result USING n;
    RETURN result;
EXCEPTION WHEN data_exception THEN
    RETURN SQLSTATE;
END $$;

CREATE TABLE answers AS
WITH numbers AS (
    SELECT overlay(overlay((ARRAY['', '', '', 'us', 'IT'])[1 + g % 5] || left(abs(hashint8extended(g, 0))::text, g % 19)
                           PLACING substr(E' -.+x\n' || chr(160), 1 + g % 13, 1) FROM 1 + g % 11 FOR 0)
                   PLACING substr('.-', 1 + g % 7, 1) FROM 1 + g % 17 FOR 0) AS n
    FROM generate_series(1, 5000) AS g
), calls AS (
    SELECT unnest(ARRAY[
        'luhn_append($1)', 'luhn_valid($1)', 'luhn_valid_strict($1)', 'luhn_normalize($1)', 'luhn_make($1, 7, 16)',
        'luhn_append($1::numeric)', 'luhn_check_digit($1::bigint)', 'luhn_valid($1::integer)', '(luhn_explain($1)).problem',
        $$luhn_append($1, '0123456789 -')$$, $$luhn_valid($1, '0123456789')$$]) AS call
    UNION ALL
    SELECT format('(luhn_explain($1, %L)).problem', kind)
    FROM unnest('{card,imei,se_personnummer,gr_amka,il_id,ca_sin,za_id,fr_siren,fr_siret,us_npi,isin}'::text[]) AS kind
    UNION ALL
    SELECT unnest(ARRAY[
        'luhn_append($1::float8)', $$luhn_append($1, 'card')$$, $$luhn_normalize($1, 'it_iva')$$,
        $$luhn_valid_as($1, 'cusip')$$, $$luhn_redact_cards('3782 ' || $1)$$, $$luhn_find_cards('4' || $1)$$])
    WHERE NOT :'is_first'
    UNION ALL
    SELECT unnest(ARRAY[
        $$luhn_redact_cards('3782%20' || $1, 'wide')$$, $$luhn_find_cards(U&'\FF14' || $1, 'wide')$$, 'luhn_valid($1::real)'])
    WHERE :'has_wide_rule'
)
SELECT call, n, answer(call, n) FROM numbers, calls;
