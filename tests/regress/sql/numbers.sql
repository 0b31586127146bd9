-- Every numeric type reads a whole number as its digits.
SELECT argument, three.*
FROM unnest(ARRAY['3749', '0', '(-18)', 'NULL']) WITH ORDINALITY AS v(value, value_order),
     unnest('{smallint,integer,bigint,numeric,real,float8}'::text[]) WITH ORDINALITY AS t(type, type_order),
     concat(value, '::', type) AS argument, three(argument)
ORDER BY value_order, type_order;

-- Integers
SELECT label, argument, three.* FROM (VALUES
    ('the greatest smallint', '32767::smallint'),
    ('the greatest integer', '2147483647'),
    ('the greatest bigint', '9223372036854775807'),
    ('the least smallint', '(-32768)::smallint'),
    ('the least integer', '-2147483648'),
    ('the least bigint', '-9223372036854775808'),
    ('a power of ten', '100'),
    ('just over a power of ten', '1000000000000001')
) AS cases(label, argument), three(argument);

-- numeric
SELECT label, argument, three.* FROM (VALUES
    ('too great for a bigint', '9999999999999999999'),
    ('whole, with a scale', '3749.000'),
    ('zero with a scale', '0.0'),
    ('negative zero', '-0.0'),
    ('an exponent', '1e8'),
    ('the long stored form', '18::numeric(200, 100)'),
    ('the same, negative', '(-18)::numeric(200, 100)'),
    ('a fraction', '1.8'),
    ('under one', '0.00018'),
    ('nearly whole', '10000.00000001'),
    ('a negative fraction', '-1.8'),
    ('tiny', '1e-300'),
    ('huge and negative', '-1e300'),
    ('huge with a fraction', '1e300 + 0.5'),
    ('NaN', $$'NaN'::numeric$$)
) AS cases(label, argument), three(argument);

-- A numeric can be infinite from PostgreSQL 14 on. Before that, a float stands in.
SELECT CASE WHEN current_setting('server_version_num')::integer >= 140000 THEN 'numeric' ELSE 'float8' END AS type \gset
SELECT value, three.* FROM unnest('{Infinity,-Infinity}'::text[]) AS value, three(format('%L::%s', value, :'type'));

-- A double precision is exact below 2^53.
SELECT label, argument, three.* FROM (VALUES
    ('a card', '4111111111111111::float8'),
    ('2^53 - 1', '9007199254740991::float8'),
    ('2^53', '9007199254740992::float8'),
    ('negative zero', $$'-0'::float8$$),
    ('huge', '1e300::float8'),
    ('huge and negative', '(-1e300)::float8'),
    ('a fraction', '18.5::float8'),
    ('tiny', '1e-300::float8'),
    ('NaN', $$'NaN'::float8$$),
    ('infinite', $$'Infinity'::float8$$),
    ('infinite and negative', $$'-Infinity'::float8$$)
) AS cases(label, argument), three(argument);

-- A real is exact below 2^24.
SELECT label, argument, three.* FROM (VALUES
    ('2^24 - 1', '16777215::real'),
    ('2^24', '16777216::real'),
    ('valid as an integer', '16777252::real'),
    ('it has lost a digit', '73282932::real'),
    ('a fraction', '18.5::real'),
    ('NaN', $$'NaN'::real$$),
    ('infinite', $$'Infinity'::real$$)
) AS cases(label, argument), three(argument);

SELECT count(*) AS cards, count(*) FILTER (WHERE luhn_valid(card::float8)) AS valid_as_floats
FROM generate_series(1, 10000) AS g, luhn_make('4', g * 1234567891::bigint, 16) AS card;

-- A numeric acts as its text: in both stored forms, with groups of zeros anywhere, and toasted.
CREATE TEMP TABLE samples AS
SELECT (digits || repeat('0', zeros) || fraction)::numeric AS n
FROM unnest(ARRAY['7', '18', '374', '3749', '10000000000000018', repeat('1234567', 40)]) AS digits,
     generate_series(0, 300) AS zeros,
     unnest(ARRAY['', '.0', '.' || repeat('0', 70)]) AS fraction
UNION ALL SELECT repeat('9', 131072)::numeric
UNION ALL SELECT string_agg(abs(hashint4(g))::text, '' ORDER BY g)::numeric FROM generate_series(1, 9000) AS g;
SELECT count(*) AS samples,
       count(*) FILTER (WHERE luhn_append(n) = luhn_append(trunc(n)::text)
                          AND luhn_check_digit(n) = luhn_check_digit(trunc(n)::text)
                          AND luhn_valid(n) = luhn_valid(trunc(n)::text)) AS same_answers_as_text
FROM samples;
