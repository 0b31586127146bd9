\pset format unaligned
\pset tuples_only on
\pset null -
-- The numbers are published test numbers or made up. None with a birth date has a possible one.
SELECT kind, n, luhn_valid_as(n, kind), (luhn_explain(n, kind)).problem FROM (VALUES
    ('CARD', '4111 1111 1111 1111'), ('card', '4111111111111112'), ('card', '0000000000000000'),
    ('card', luhn_make('4', 1, 11)), ('card', luhn_make('4', 1, 12)), ('card', luhn_make('4', 1, 19)),
    ('card', luhn_make('4', 1, 20)), ('card', ''), ('card', '0'), ('card', '4111.1111.1111.1111'),
    ('imei', '00-123456-789012-8'), ('imei', '0012345678901237'),
    ('se_personnummer', '991332-1239'), ('se_personnummer', '19991332+1239'), ('se_personnummer', '20991332 1239'),
    ('se_personnummer', '99133+21239'), ('se_personnummer', '991332++1239'), ('se_personnummer', '09913321239'),
    ('se_personnummer', '000000-0000'),
    ('gr_amka', '32139900016'), ('gr_amka', '32139900017'),
    ('il_id', '18'), ('il_id', '000000018'), ('il_id', '0000000018'), ('il_id', '00'),
    ('ca_sin', '046 454 286'), ('ca_sin', '46454286'),
    ('za_id', '9913325000086'), ('za_id', '9913325000087'),
    ('fr_siren', '123.456.782'), ('fr_siren', '12345678.2'), ('fr_siren', '123456782.0'), ('fr_siren', '123.456782.'),
    ('fr_siret', '123.456.782.00002'), ('fr_siret', '11122233344455'), ('fr_siret', '35600000009075'),
    ('fr_siret', '35600000000048'), ('fr_siret', luhn_append('3560000000001')),
    ('us_npi', '1234567893'), ('us_npi', luhn_append('123456789')),
    ('isin', 'US0378331005'), ('isin', 'us-037833100-5'), ('isin', 'US0378331004'), ('isin', 'AU0000XVGZA3'),
    ('isin', 'U10378331005'), ('isin', 'US037833100X'), ('isin', 'US037833100'), ('isin', '000000000000'),
    ('it_iva', 'IT00743110157'), ('it_iva', 'it-007 431 101 57'), ('it_iva', '00743110158'), ('it_iva', 'IT'),
    ('it_iva', 'I00743110157'), ('it_iva', 'ITIT00743110157'), ('it_iva', '00743110157IT'),
    ('in_gstin', '27aapfu0939f1zv'), ('in_gstin', '27AAPFU0939F1ZW'), ('in_gstin', '2XAAPFU0939F1ZV'),
    ('cusip', '037833100'), ('cusip', '91324pae2'), ('cusip', '12345*@#7'), ('cusip', '03783310#'), ('cusip', '000000000'),
    ('figi', 'BBG000BLNQ16'), ('figi', 'BBG000BLNQ14'), ('isin', 'BBG000BLNQ16'), ('se_personnummer', '19000000-0000')
) AS cases(kind, n);
SELECT e.detail FROM (VALUES
    ('card', '3749'), ('imei', '0012345678901237'), ('imei', '18'), ('se_personnummer', '18'), ('il_id', '00'),
    ('isin', 'US03'), ('isin', 'U10378331005'), ('isin', 'US037833100X'), ('fr_siren', '1.23457E+08'),
    ('in_gstin', '2XAAPFU0939F1ZV'), ('cusip', '03783310#'), ('ca_sin', '46454286'), ('imei', '00123456789012'),
    ('isin', 'US037833100'), ('card', '4012 8888 8888 1880'), ('card', '4111 **** **** 1111')
) AS cases(kind, n), luhn_explain(n, kind) AS e;
SELECT left(try($$luhn_valid_as('18', '')$$), 5), left(try($$luhn_explain('', 'passport')$$), 5);
-- A kind as the second argument. Each answer is luhn_check_digit, luhn_append and luhn_valid.
SELECT kind, p, three(format('%L, %L', p, kind)) FROM (VALUES
    ('card', '4111111111111111'), ('CARD', '4111 1111 1111 111'), ('imei', '00-123456-789012-'), ('imei', '001234567890128'),
    ('us_npi', '123456789'), ('isin', 'us 037833100'), ('in_gstin', '27aapfu0939f1z'), ('it_iva', 'IT0074311015'),
    ('cusip', '12345*@#'), ('figi', 'BBG000BLNQ1'), ('se_personnummer', '121212+121'), ('se_personnummer', '19121212+121'),
    ('fr_siret', '3560000000907'), ('fr_siret', '3560000000004'), ('fr_siret', '1234567890001'),
    ('ca_sin', '00000000'), ('card', '4111x'), ('card', '')
) AS cases(kind, p);
-- Where the name is a legal alphabet and spells the text, it is that alphabet.
SELECT three($$'cad', 'card'$$), three($$'cadc', 'card'$$), three($$'cad', 'CARD'$$), three($$'me', 'imei'$$), three($$'me', 'Imei'$$);
SELECT kind, n, split_part(try(format('luhn_normalize(%L, %L)', n, kind)), ' ', 1) FROM (VALUES
    ('fr_siren', '732.829.320'), ('se_personnummer', '121212+1212'), ('se_personnummer', '121212-1212'),
    ('se_personnummer', '19121212+1212'), ('isin', 'us-037833100-5'), ('it_iva', 'it 00743110157'), ('card', '41 11'),
    ('card', '4111x'), ('it_iva', 'IT'), ('passport', '18')
) AS cases(kind, n);
-- The two guarantees, for every kind, which changes from row to row.
CREATE FUNCTION pg_temp.appended(payload text, kind text) RETURNS text LANGUAGE plpgsql AS $$
BEGIN
    RETURN luhn_append(payload, kind);
EXCEPTION WHEN invalid_parameter_value OR invalid_text_representation THEN
    RETURN NULL;
END $$;
WITH numbers AS MATERIALIZED (
    SELECT kind, overlay(pg_temp.appended(start || substr(abs(hashint8extended(g, 0))::text, 2, g % 17), kind)
                         PLACING ' -' FROM 2 FOR 0) AS n
    FROM generate_series(1, 400) AS g, unnest('{"",xy,123456782}'::text[]) AS start,
         regexp_split_to_table(substring(try($$luhn_valid_as('', '')$$) FROM 'are: (.*)\.'), ', ') AS kind
)
SELECT kind, count(*) > 10, bool_and(luhn_valid_as(n, kind) AND luhn_valid(n, kind)),
       bool_and(luhn_valid_as(luhn_normalize(lower(n), kind), kind))
FROM numbers WHERE n IS NOT NULL GROUP BY kind ORDER BY kind COLLATE "C";
