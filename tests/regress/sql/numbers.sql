\pset format unaligned
\pset tuples_only on
-- Each answer is luhn_check_digit, luhn_append and luhn_valid; a code is an error's SQLSTATE.
SELECT type, three('3749::' || type), three('0::' || type), three('(-18)::' || type), three('NULL::' || type)
FROM unnest('{smallint,integer,bigint,numeric,float8}'::text[]) AS type;
SELECT three('32767::smallint'), three('2147483647'), three('9223372036854775807');
SELECT three('(-32768)::smallint'), three('-2147483648'), three('-9223372036854775808');
SELECT three('100'), three('1000000000000001'), three('9999999999999999999');
SELECT three('3749.000'), three('0.0'), three('-0.0'), three('1e8'), three('18::numeric(200, 100)');
SELECT three('1.8'), three('0.00018'), three('10000.00000001'), three('-1.8'), three('1e-300');
SELECT three($$'NaN'::numeric$$);
-- A numeric can be infinite from PostgreSQL 14 on. Before that, a float stands in.
SELECT CASE WHEN current_setting('server_version_num')::integer >= 140000 THEN 'numeric' ELSE 'float8' END AS type \gset
SELECT three($$'Infinity'::$$ || :'type'), three($$'-Infinity'::$$ || :'type');
-- A float is exact below 2^53.
SELECT three('4111111111111111::float8'), three('9007199254740991::float8'), three($$'-0'::float8$$);
SELECT three('9007199254740992::float8'), three('1e300::float8'), three('(-1e300)::float8'), three('18.5::float8');
SELECT three($$'NaN'::float8$$), three($$'Infinity'::float8$$), three($$'-Infinity'::float8$$), three('1e-300::float8');
SELECT count(*) FROM generate_series(1, 10000) AS g WHERE luhn_valid(luhn_make('4', g * 1234567891::bigint, 16)::float8);
SELECT three('-1e300'), three('1e300 + 0.5'), three('(-18)::numeric(200, 100)');
SELECT string_agg(luhn_append(g), ' ') FROM generate_series(1, 10) AS g;
-- A numeric acts as its text: in both stored forms, with zero groups anywhere, and toasted.
CREATE TEMP TABLE samples AS
SELECT (digits || repeat('0', zeros) || fraction)::numeric AS n
FROM unnest(ARRAY['7', '18', '374', '3749', '10000000000000018', repeat('1234567', 40)]) AS digits,
     generate_series(0, 300) AS zeros,
     unnest(ARRAY['', '.0', '.' || repeat('0', 70)]) AS fraction
UNION ALL SELECT repeat('9', 131072)::numeric
UNION ALL SELECT string_agg(abs(hashint4(g))::text, '' ORDER BY g)::numeric FROM generate_series(1, 9000) AS g;
SELECT count(*),
       count(*) FILTER (WHERE luhn_append(n) = luhn_append(trunc(n)::text)
                          AND luhn_check_digit(n) = luhn_check_digit(trunc(n)::text)
                          AND luhn_valid(n) = luhn_valid(trunc(n)::text))
FROM samples;
