SELECT luhn_valid('4111111111111111', 'visa');

\set VERBOSITY terse
-- A word that meets digits warns once for each call site in a statement.
SELECT count(*) FILTER (WHERE luhn_valid(g::text, 'visa')) AS visa, count(*) FILTER (WHERE luhn_valid(g::text, 'amex')) AS amex
FROM generate_series(1, 100) AS g;

-- Each statement of a transaction warns, also through PL/pgSQL.
CREATE FUNCTION pg_temp.in_plpgsql(n text) RETURNS boolean LANGUAGE plpgsql AS $$BEGIN RETURN luhn_valid(n, 'visa'); END$$;
BEGIN;
SELECT bool_or(pg_temp.in_plpgsql(g::text)) AS first_statement FROM generate_series(1, 100) AS g;
SELECT bool_or(pg_temp.in_plpgsql(g::text)) AS second_statement FROM generate_series(1, 100) AS g;
COMMIT;

-- These do not warn.
SELECT luhn_valid('4111 1111', 'visa') AS not_all_digits, luhn_valid('', 'visa') AS empty,
       luhn_valid('4111', 'abc0') AS alphabet_has_a_digit, luhn_valid('4111', 'card') AS word_is_a_kind;
