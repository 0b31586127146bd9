\pset format unaligned
\pset tuples_only on
-- Each answer is luhn_check_digit, luhn_append and luhn_valid; a code is an error's SQLSTATE.
SELECT three($$'c0ffee', '0123456789abcdef'$$), three($$'c0ffeeb', '0123456789abcdef'$$);
SELECT three($$'abcdef', 'abcdef'$$), three($$'a', 'ab'$$), three($$'aa', 'ab'$$), three($$'cab', 'abc'$$);
SELECT luhn_valid(number => 'a b', alphabet => ' ab'), luhn_append(payload => 'a b', alphabet => ' ab');
-- Nothing is skipped, and case counts
SELECT three($$'C0FFEEB', '0123456789abcdef'$$), three($$'374 9', '0123456789'$$), three($$'', 'ab'$$);
-- A bad alphabet raises in all three
SELECT three($$'aa', 'aab'$$), three($$'aa', 'a'$$), three($$'', ''$$), three($$'aa', E'a\t'$$);
-- The size limit
SELECT luhn_valid(luhn_append(repeat('b', 1048575), 'ab'), 'ab'), three($$repeat('a', 1048577), 'ab'$$);
SELECT left(try($$luhn_append(repeat('a', 1048576), 'ab')$$), 5);
-- The ten digits give the ordinary rule
SELECT count(*) FROM generate_series(0, 9999) AS g WHERE luhn_append(g::text, '0123456789') = luhn_append(g);
-- The second argument may change at any row, and in PL/pgSQL at any call.
CREATE FUNCTION pg_temp.valid(n text, x text) RETURNS boolean LANGUAGE plpgsql AS 'BEGIN RETURN luhn_valid(n, x); END';
SELECT string_agg(concat(luhn_valid(n, x), pg_temp.valid(n, x), luhn_check_digit(left(n, -1), x)), ' ') FROM (VALUES
    ('18', '0123456789'), ('18', '0123456798'), ('18', '0123456789a'), ('18', '0123456789'), ('18', 'il_id'),
    ('1234567893', 'us_npi'), ('cadc', 'card'), ('4111111111111111', 'card'), ('cadc', 'cadr')) AS cases(n, x);
-- A word that meets digits warns once for each call site in a statement.
\set VERBOSITY terse
SELECT count(*) FILTER (WHERE luhn_valid(g::text, 'visa')), count(*) FILTER (WHERE luhn_valid(g::text, 'amex'))
FROM generate_series(1, 100) AS g;
BEGIN;
SELECT bool_or(pg_temp.valid(g::text, 'visa')) FROM generate_series(1, 100) AS g;
SELECT bool_or(pg_temp.valid(g::text, 'visa')) FROM generate_series(1, 100) AS g;
COMMIT;
\set VERBOSITY default
SELECT luhn_valid('4111111111111111', 'visa');
-- No warning: the value is not all digits, the alphabet has a digit, or the word is a kind.
SELECT luhn_valid('4111 1111', 'visa'), luhn_valid('', 'visa'), luhn_valid('4111', 'abc0'), luhn_valid('4111', 'card');
