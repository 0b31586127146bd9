\pset null NULL
SELECT luhn_explain(NULL) AS null_number, luhn_explain('18', NULL) AS null_kind, luhn_explain('3749') IS NULL AS valid_is_null;

-- There is always one row, with the first problem that applies.
SELECT label, luhn_explain.* FROM (VALUES
    ('valid', '3749'),
    ('too long, and invalid too', repeat('x', 1048577)),
    ('a letter, and no digit', 'x'),
    ('empty', ''),
    ('one digit', '7'),
    ('a typo', '3748'),
    ('full-width digits', U&'\FF15\FF19'),
    ('a trailing dash', '18-'),
    ('two lines', E'59\n59'),
    ('.00 and a line end', E'3749.00\r\n'),
    ('masked with bullets', U&'\2022\2022\2022\2022 1111')
) AS cases(label, number), luhn_explain(number);

-- Common causes are named, and what only resembles them is not.
SELECT number, (luhn_explain(number)).detail FROM unnest(ARRAY[
    '4.11111E+15', '4,11111E+15', '4E+15', '4.1e15', '12e3', '3749.5', '.0',
    '4111 **** **** 1111', '411111XXXXXX1111', 'xxxx-1111', '[****1111]', '41*1', '''4111111111111111',
    '4,111,111,111,111,111', '4.111.111', '4''111''111', '4,111.00', '4111,111', '4,11', '4,111,1',
    '4012888888881880', '8900000000000010000', '401288888888180', '40128888888818810']) AS number;

-- With a kind
SELECT kind, number, (luhn_explain(number, kind)).detail FROM (VALUES
    ('card', '3749'), ('card', '4012 8888 8888 1880'), ('card', '4111 **** **** 1111'),
    ('imei', '0012345678901237'), ('imei', '00123456789012'), ('imei', '18'),
    ('se_personnummer', '18'), ('il_id', '00'), ('ca_sin', '46454286'), ('fr_siren', '1.23457E+08'),
    ('isin', 'US03'), ('isin', 'US037833100'), ('isin', 'U10378331005'), ('isin', 'US037833100X'),
    ('in_gstin', '2XAAPFU0939F1ZV'), ('cusip', '03783310#'), ('siret', '11122233344455'), ('npi', '18')
) AS cases(kind, number);

-- Validity and its explanation never disagree, with a kind or without. These are all the combinations.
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
SELECT DISTINCT valid, problem, detail IS NOT NULL AS has_detail FROM answers ORDER BY 1, 2;

-- A call site keeps its first 16 records. Each row gets the right one, also past those and as the kind changes.
SELECT count(*) AS rows, count(DISTINCT (e).detail) AS different_details,
       bool_and((e).detail ~ format('^Kind %s .* value has %s\M', kind, n)) AS each_names_its_kind_and_length
FROM (SELECT n, kind, luhn_explain(repeat('1', n), kind) AS e
      FROM (SELECT 20 + g % 25 AS n, (ARRAY['card', 'imei'])[1 + g % 2] AS kind FROM generate_series(1, 200) AS g) AS cases) AS s;
