-- The three uses. `make demo` runs this in psql.
\set ECHO queries

\echo '\n1. Compute and validate\n'
SELECT luhn_check_digit('374'), luhn_append('374'), luhn_valid('4111 1111 1111 1111');

\echo '2. A CHECK takes a right number, and refuses a mistyped one\n'
CREATE TABLE cards (number text CHECK (luhn_valid(number)));
INSERT INTO cards VALUES ('4111111111111111');
\set ON_ERROR_STOP off
INSERT INTO cards VALUES ('4111111111111121');
\set ON_ERROR_STOP on

\echo '\n3. Generate a million numbers, each checked as it goes in\n'
TRUNCATE cards;
\timing on
INSERT INTO cards SELECT luhn_append(generate_series(400000000000000, 400000000999999));
\timing off
SELECT count(*), min(number), max(number) FROM cards;
