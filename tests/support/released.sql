-- Run under 0.1.0, after backup.sql: what the two corrections touch, and answers that must stay.
SET search_path = public, luhn;

CREATE TABLE corrected (
    card text,
    siret text,
    is_card boolean GENERATED ALWAYS AS (luhn_valid(card, 'card')) STORED
);
CREATE INDEX by_validity ON corrected (luhn_valid_as(siret, 'fr_siret'));
INSERT INTO corrected VALUES ('4111111111111111', '35600000000014'), ('no card', 'no siret');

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
)
SELECT call, n, answer(call, n) FROM numbers, calls;
