-- A number is read in each form in which text can be stored.
CREATE TEMP TABLE stored (form text, inline text, external text, extended text);
ALTER TABLE stored ALTER inline SET STORAGE MAIN, ALTER external SET STORAGE EXTERNAL;
INSERT INTO stored (form, inline) VALUES
    ('short header', repeat('9', 120)), ('long header', repeat('9', 130)), ('compressed', repeat('9', 9000));
INSERT INTO stored (form, external) VALUES
    ('out of line', repeat('9', 9000)), ('out of line, over the limit', repeat('9', 1048580));
INSERT INTO stored (form, extended) VALUES
    ('both, at the limit', repeat('0', 1048576)), ('both, over the limit', repeat('0', 1048577));
CREATE TEMP VIEW numbers AS SELECT form, coalesce(inline, external, extended) AS n FROM stored;

SELECT form, octet_length(n), pg_column_size(n) < octet_length(n) AS is_compressed,
       pg_column_size(n) - octet_length(n) IN (1, 4) AS is_plain,
       luhn_valid(n), luhn_valid_strict(n), luhn_valid(n, '0123456789') AS by_alphabet, (luhn_explain(n)).problem
FROM numbers;

SELECT form, luhn_append(n) = n || '0' AS appended_right, luhn_normalize(n) = n AS normalized_right
FROM numbers WHERE octet_length(n) < 1048576;

-- Here n is a stored value that is over the limit.
SELECT call, outcome(format($$SELECT %s FROM numbers WHERE form = 'both, over the limit'$$, call))
FROM unnest(ARRAY[
    $$luhn_append(n)$$, $$luhn_normalize(n)$$, $$luhn_make(n, 1, 9)$$, $$luhn_append(n, '01')$$,
    $$luhn_valid_as(n, 'card')$$, $$luhn_valid_as('18', n)$$, $$luhn_valid('18', n)$$]) AS call;
