-- The numbers are published test numbers or made up. None with a birth date has a possible one.
SELECT kind, label, number, luhn_valid_as(number, kind), (luhn_explain(number, kind)).problem FROM (VALUES
    ('CARD', 'the name is in upper case', '4111 1111 1111 1111'),
    ('card', 'a typo', '4111111111111112'),
    ('card', 'all zeros', '0000000000000000'),
    ('card', '11 digits', luhn_make('4', 1, 11)),
    ('card', '12 digits', luhn_make('4', 1, 12)),
    ('card', '19 digits', luhn_make('4', 1, 19)),
    ('card', '20 digits', luhn_make('4', 1, 20)),
    ('card', 'empty', ''),
    ('card', 'one zero', '0'),
    ('card', 'dots', '4111.1111.1111.1111'),
    ('imei', 'as printed', '00-123456-789012-8'),
    ('imei', 'an IMEISV', '0012345678901237'),
    ('se_personnummer', 'ten digits', '991332-1239'),
    ('se_personnummer', 'a century and a plus', '19991332+1239'),
    ('se_personnummer', 'another century', '20991332 1239'),
    ('se_personnummer', 'a misplaced plus', '99133+21239'),
    ('se_personnummer', 'two pluses', '991332++1239'),
    ('se_personnummer', 'eleven digits', '09913321239'),
    ('se_personnummer', 'all zeros', '000000-0000'),
    ('se_personnummer', 'all zeros after a century', '19000000-0000'),
    ('se_personnummer', 'the same but for the last', '19000000-0001'),
    ('gr_amka', 'valid', '32139900016'),
    ('gr_amka', 'a typo', '32139900017'),
    ('il_id', 'no leading zeros', '18'),
    ('il_id', 'nine digits', '000000018'),
    ('il_id', 'ten digits', '0000000018'),
    ('il_id', 'all zeros', '00'),
    ('ca_sin', 'as printed', '046 454 286'),
    ('ca_sin', 'its zero is lost', '46454286'),
    ('za_id', 'valid', '9913325000086'),
    ('za_id', 'a typo', '9913325000087'),
    ('fr_siren', 'two dots', '123.456.782'),
    ('fr_siren', 'one dot', '12345678.2'),
    ('fr_siren', 'saved as a float', '123456782.0'),
    ('fr_siren', 'a trailing dot', '123.456782.'),
    ('fr_siret', 'with dots', '123.456.782.00002'),
    ('fr_siret', 'its SIREN fails', '11122233344455'),
    ('fr_siret', 'La Poste, by its plain sum', '35600000009075'),
    ('fr_siret', 'La Poste, the head office', '35600000000048'),
    ('fr_siret', 'La Poste, by Luhn', luhn_append('3560000000001')),
    ('us_npi', 'valid', '1234567893'),
    ('us_npi', 'plain Luhn', luhn_append('123456789')),
    ('isin', 'valid', 'US0378331005'),
    ('isin', 'lower case and dashes', 'us-037833100-5'),
    ('isin', 'a typo', 'US0378331004'),
    ('isin', 'letters inside', 'AU0000XVGZA3'),
    ('isin', 'a digit in the country', 'U10378331005'),
    ('isin', 'a letter at the end', 'US037833100X'),
    ('isin', 'one short', 'US037833100'),
    ('isin', 'all zeros', '000000000000'),
    ('isin', 'a FIGI', 'BBG000BLNQ16'),
    ('it_iva', 'with its prefix', 'IT00743110157'),
    ('it_iva', 'lower case and separators', 'it-007 431 101 57'),
    ('it_iva', 'a typo', '00743110158'),
    ('it_iva', 'only the prefix', 'IT'),
    ('it_iva', 'half the prefix', 'I00743110157'),
    ('it_iva', 'the prefix twice', 'ITIT00743110157'),
    ('it_iva', 'the prefix at the end', '00743110157IT'),
    ('in_gstin', 'lower case', '27aapfu0939f1zv'),
    ('in_gstin', 'a typo', '27AAPFU0939F1ZW'),
    ('in_gstin', 'a letter in the state', '2XAAPFU0939F1ZV'),
    ('cusip', 'digits only', '037833100'),
    ('cusip', 'lower case', '91324pae2'),
    ('cusip', 'the three signs', '12345*@#7'),
    ('cusip', 'a sign at the end', '03783310#'),
    ('cusip', 'all zeros', '000000000'),
    ('figi', 'valid', 'BBG000BLNQ16'),
    ('figi', 'a typo', 'BBG000BLNQ14')
) AS cases(kind, label, number);

SELECT outcome($$luhn_valid_as('18', '')$$) AS empty_name, outcome($$luhn_explain('', 'passport')$$) AS unknown_name,
       outcome($$luhn_valid_as('18', 'id')$$) AS end_of_two_names;

SELECT *, luhn_valid_as(example, kind) FROM luhn_kinds();

-- A short name works wherever the full name does.
SELECT short_name, kind, luhn_valid_as(example, short_name), luhn_valid(example, short_name),
       luhn_append(left(example, -1), short_name) = example AS appends_the_same,
       luhn_normalize(example, short_name) = example AS normalizes_the_same,
       luhn_explain('18', short_name) = luhn_explain('18', kind) AS explains_the_same
FROM unnest('{personnummer,amka,sin,siren,siret,NPI,iva,gstin}'::text[]) WITH ORDINALITY AS names(short_name, place)
JOIN luhn_kinds() ON split_part(kind, '_', 2) = lower(short_name) ORDER BY place;

-- A kind as the second argument
SELECT kind, label, text, three.* FROM (VALUES
    ('card', 'a number, or a longer payload', '4111111111111111'),
    ('CARD', 'a grouped payload', '4111 1111 1111 111'),
    ('card', 'a letter', '4111x'),
    ('card', 'empty', ''),
    ('imei', 'a payload may end in a dash', '00-123456-789012-'),
    ('imei', 'too long for a payload', '001234567890128'),
    ('ca_sin', 'all zeros', '00000000'),
    ('us_npi', 'a payload', '123456789'),
    ('isin', 'lower case', 'us 037833100'),
    ('in_gstin', 'the check is a letter', '27aapfu0939f1z'),
    ('it_iva', 'the prefix is dropped', 'IT0074311015'),
    ('cusip', 'a payload may end in a sign', '12345*@#'),
    ('figi', 'a payload', 'BBG000BLNQ1'),
    ('se_personnummer', 'the plus stays', '121212+121'),
    ('se_personnummer', 'but not with a century', '19121212+121'),
    ('se_personnummer', 'all zeros after a century', '19000000-000'),
    ('fr_siret', 'La Poste', '3560000000907'),
    ('fr_siret', 'La Poste, the head office', '3560000000004'),
    ('fr_siret', 'its SIREN fails', '1234567890001')
) AS cases(kind, label, text), three(format('%L, %L', text, kind));

-- The spelling to store
SELECT kind, number, outcome(format('luhn_normalize(%L, %L)', number, kind)) AS luhn_normalize FROM (VALUES
    ('fr_siren', '732.829.320'), ('se_personnummer', '121212+1212'), ('se_personnummer', '121212-1212'),
    ('se_personnummer', '19121212+1212'), ('isin', 'us-037833100-5'), ('it_iva', 'it 00743110157'), ('card', '41 11'),
    ('card', '4111x'), ('it_iva', 'IT'), ('passport', '18')
) AS cases(kind, number);

-- For every kind, what is appended is valid, and stays so when normalized. The kind changes at each row.
CREATE FUNCTION pg_temp.appended(payload text, kind text) RETURNS text LANGUAGE plpgsql AS $$
BEGIN
    RETURN luhn_append(payload, kind);
EXCEPTION WHEN invalid_parameter_value OR invalid_text_representation THEN
    RETURN NULL;
END $$;
WITH numbers AS MATERIALIZED (
    SELECT kind, overlay(pg_temp.appended(start || substr(abs(hashint8extended(g, 0))::text, 2, g % 17), kind)
                         PLACING ' -' FROM 2 FOR 0) AS n
    FROM generate_series(1, 400) AS g, unnest('{"",xy,123456782}'::text[]) AS start, luhn_kinds()
)
SELECT kind, count(*) > 10 AS over_ten_tried, bool_and(luhn_valid_as(n, kind) AND luhn_valid(n, kind)) AS all_valid,
       bool_and(luhn_valid_as(luhn_normalize(lower(n), kind), kind)) AS all_valid_when_normalized
FROM numbers WHERE n IS NOT NULL GROUP BY kind ORDER BY kind COLLATE "C";
