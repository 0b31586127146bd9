-- The warning in full
SELECT luhn_valid('4111111111111111', 'visa');

\set VERBOSITY terse
-- Each of these warns.
SELECT luhn_valid('4111 1111 1111 1111', 'visa') AS grouped_card;
SELECT luhn_valid('US0378331005', 'bond') AS letters_and_digits;
SELECT luhn_valid('a1', 'abcdefghijklmnop') AS word_of_16_letters;
SELECT luhn_valid('18', 'abcdefghijklmnopq') AS longer_alphabet_and_only_digits;

-- None of these does.
SELECT label, luhn_valid(number, second) FROM (VALUES
    ('a longer alphabet, and not only digits', 'a1', 'abcdefghijklmnopq'),
    ('the value has no digit', 'visas', 'visa'),
    ('the value is empty', '', 'visa'),
    ('the value is empty, with a kind', '', 'card'),
    ('the alphabet has a digit', '4111', 'abc0'),
    ('the word is read as a kind', '4111', 'card'),
    ('the value has only letters of a kind''s name', 'cc', 'card'),
    ('the same with a short name', 'nn', 'npi')
) AS cases(label, number, second);

-- A statement warns once, however many calls and rows it has.
SELECT count(*) FILTER (WHERE luhn_valid(g::text, 'visa')) AS visa, count(*) FILTER (WHERE luhn_valid(g::text, 'amex')) AS amex
FROM generate_series(1, 100) AS g;

-- That holds for a function that runs a query for every row, and for each statement of a transaction.
CREATE FUNCTION pg_temp.by_query(n text) RETURNS boolean LANGUAGE plpgsql AS $$
BEGIN
    RETURN (SELECT luhn_valid(v, 'visa') FROM unnest(ARRAY[n]) AS v);
END $$;
BEGIN;
SELECT bool_or(pg_temp.by_query(g::text)) AS first_statement FROM generate_series(1, 100) AS g;
SELECT bool_or(pg_temp.by_query(g::text)) AS second_statement FROM generate_series(1, 100) AS g;
COMMIT;
