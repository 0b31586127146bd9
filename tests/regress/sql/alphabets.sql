-- warning.sql tests the warnings that some of these give.
SET client_min_messages = error;

SELECT label, arguments, three.* FROM (VALUES
    ('a hexadecimal payload', $$'c0ffee', '0123456789abcdef'$$),
    ('a hexadecimal number', $$'c0ffeeb', '0123456789abcdef'$$),
    ('letters only', $$'abcdef', 'abcdef'$$),
    ('one character is no number', $$'a', 'ab'$$),
    ('the smallest alphabet', $$'aa', 'ab'$$),
    ('an odd size', $$'cab', 'abc'$$),
    ('case counts', $$'C0FFEEB', '0123456789abcdef'$$),
    ('nothing is skipped', $$'374 9', '0123456789'$$),
    ('empty text', $$'', 'ab'$$),
    ('over the size limit', $$repeat('a', 1048577), 'ab'$$),
    ('bad alphabet: a repeat', $$'aa', 'aab'$$),
    ('bad alphabet: one character', $$'aa', 'a'$$),
    ('bad alphabet: empty', $$'', ''$$),
    ('bad alphabet: a tab', $$'aa', E'a\t'$$)
) AS cases(label, arguments), three(arguments);

-- Named arguments, and a space in the alphabet
SELECT luhn_valid(number => 'a b', alphabet => ' ab'), luhn_append(payload => 'a b', alphabet => ' ab');

-- The size limit counts the check character.
SELECT luhn_valid(luhn_append(repeat('b', 1048575), 'ab'), 'ab') AS longest_payload_completes,
       outcome($$luhn_append(repeat('a', 1048576), 'ab')$$) AS one_character_more;

-- The ten digits give the ordinary rule.
SELECT count(*) AS payloads, count(*) FILTER (WHERE luhn_append(g::text, '0123456789') = luhn_append(g)) AS same_result
FROM generate_series(0, 9999) AS g;

-- The second argument may change at any row, and in PL/pgSQL at any call.
CREATE FUNCTION pg_temp.valid_in_plpgsql(n text, x text) RETURNS boolean LANGUAGE plpgsql
AS 'BEGIN RETURN luhn_valid(n, x); END';
SELECT number, second, luhn_valid(number, second), pg_temp.valid_in_plpgsql(number, second),
       luhn_check_digit(left(number, -1), second) AS right_last_character
FROM (VALUES
    ('18', '0123456789'), ('18', '0123456798'), ('18', '0123456789a'), ('18', '0123456789'), ('18', 'il_id'),
    ('1234567893', 'us_npi'), ('cadc', 'caxd'), ('4111111111111111', 'card'), ('cadc', 'cadr')
) AS cases(number, second);

-- A kind's name means the kind, even where it would be a legal alphabet that spells the text.
SELECT label, arguments, three.* FROM (VALUES
    ('a payload in the letters of the name', $$'cad', 'card'$$),
    ('one letter of the name', $$'c', 'card'$$),
    ('a number in the letters of the name', $$'cadc', 'card'$$),
    ('a short name', $$'sir', 'siret'$$),
    ('the name is in another case', $$'cad', 'CARD'$$),
    ('the name repeats a letter', $$'me', 'imei'$$),
    ('case makes its letters distinct', $$'me', 'Imei'$$)
) AS cases(label, arguments), three(arguments);
