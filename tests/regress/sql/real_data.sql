\pset format unaligned
\pset tuples_only on
\pset null NULL
SELECT n, luhn_valid_strict(n) FROM unnest(ARRAY['3749', '00', '3748', '374 9', '374-9', '3749 ', '0', '', NULL]) AS n;
SELECT luhn_normalize(' 0374-8 '), luhn_normalize('7'), left(try($$luhn_normalize(' ')$$), 5);
-- luhn_make
SELECT luhn_make('400000', 42, 16), luhn_make('', 7, 4), luhn_make('', 0, 2), luhn_make('4000 00', 42, 16);
SELECT luhn_make(prefix => '40', serial => 999, total_length => 6), left(try($$luhn_make('40', 1000, 6)$$), 5);
SELECT luhn_make('', 9223372036854775807, 20), length(luhn_make('4', 1, 1048576));
SELECT n, left(try(format($$luhn_make('40', 1, %s)$$, n)), 5) FROM unnest('{-2147483648,0,3,4,1048577}'::int[]) AS n;
SELECT count(*) FROM generate_series(0, 9999) AS g
WHERE luhn_make('400000', g, 16) = luhn_append('400000' || lpad(g::text, 9, '0'));
-- luhn_explain: one row always, and the first problem that applies
SELECT * FROM luhn_explain('3749');
SELECT luhn_explain(NULL), luhn_explain('18', NULL), luhn_explain('3749') IS NULL;
SELECT e.* FROM unnest(ARRAY[
    repeat('x', 1048577), 'x', '', '7', '3748', '4.11111E+15', '4,11111E+15', '4E+15', '4.1e15', E'3749.00\r\n',
    '3749.5', '12e3', '.0', U&'\FF15\FF19', '18-', E'59\n59']) AS n, luhn_explain(n) AS e;
-- Common causes are named, and what only resembles them is not.
SELECT n, e.detail FROM unnest(ARRAY[
    '4111 **** **** 1111', '411111XXXXXX1111', 'xxxx-1111', U&'\2022\2022\2022\2022 1111', '[****1111]', '41*1',
    '''4111111111111111', '4,111,111,111,111,111', '4.111.111', '4''111''111', '4,111.00', '4111,111', '4,11', '4,111,1',
    '4012888888881880', '8900000000000010000', '401288888888180', '40128888888818810']) AS n, luhn_explain(n) AS e;
-- Validity and its explanation never disagree, with a kind or without.
WITH numbers AS (
    SELECT overlay(left(abs(hashint8extended(g, 0))::text, g % 20)
                   PLACING substr(' -.+x', 1 + g % 11, 1) FROM 1 + g % 7 FOR 0) AS n
    FROM generate_series(1, 20000) AS g
), answers AS (
    SELECT luhn_valid(n) AS valid, e.* FROM numbers, luhn_explain(n) AS e
    UNION ALL
    SELECT luhn_valid_as(n, kind), e.*
    FROM numbers, unnest('{card,se_personnummer,fr_siret,isin}'::text[]) AS kind, luhn_explain(n, kind) AS e
)
SELECT DISTINCT valid, problem, detail IS NULL FROM answers ORDER BY 1, 2;
-- A call site keeps its first records. Each row gets its own, also past those and as the kind changes.
SELECT count(*), count(DISTINCT (e).detail), bool_and((e).detail ~ format('^Kind %s .* value has %s\M', kind, n))
FROM (SELECT n, kind, luhn_explain(repeat('1', n), kind) AS e
      FROM (SELECT 20 + g % 25 AS n, (ARRAY['card', 'imei'])[1 + g % 2] AS kind FROM generate_series(1, 200) AS g) AS cases) AS s;
