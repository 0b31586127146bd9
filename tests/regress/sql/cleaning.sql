-- luhn_clean_cards by example, under an empty search_path. tests/cards/cleaning.py holds it to its rule.
\set ECHO none
\set home :DBNAME
\pset footer off
CREATE DATABASE regress_cleaning TEMPLATE template0 ENCODING 'UTF8' LOCALE 'C';
\connect regress_cleaning
\setenv PGDATABASE regress_cleaning
CREATE SCHEMA support;
CREATE SCHEMA luhn;
CREATE EXTENSION luhn_ext SCHEMA luhn;
SET search_path = '';

-- Every IBAN here is made up.
SELECT label, luhn.luhn_has_card(body), luhn.luhn_clean_cards(body) FROM (VALUES
    ('Danish', 'pay to DK6400000000000045.'),
    ('Romanian', 'IBAN:RO98AAAA4000000000000002'),
    ('Romanian in groups', 'RO98 AAAA 4000 0000 0000 0002'),
    ('Italian in groups', 'IT98 X000 4000 0000 0000 0002 000'),
    ('German in lower case', 'de38 4000 0000 0000 0002 00'),
    ('German over two lines', E'DE38 4000\n0000 0000 0002 00'),
    ('two IBANs around a card', 'DK6400000000000045 4111111111111111 DK6400000000000045'),
    ('a card in groups after an IBAN in groups', 'RO98 AAAA 4000 0000 0000 0002 5555 5555 5555 4444'),
    ('a card after an IBAN that ends like a start', 'LU83 0010 0000 0000 AT70 4111 1111 1111 1111'),
    ('a card joined to an IBAN by hyphens', 'DE38400000000000000200-4111-1111-1111-1111'),
    ('a card after a look-alike', 'DE00 0000 0000 0000 0000 00 4111 1111 1111 1111'),
    ('a card inside a look-alike', 'ID12 4111 1111 1111 1111'),
    ('an IBAN inside a look-alike', 'DE00 DK6400000000000045'),
    ('an IBAN that fails mod 97', 'DK4111111111111111'),
    ('an IBAN that is no whole word', 'IBANRO98AAAA4000000000000002'),
    ('a word that ends in a country, with mod 97 right', 'Credit 4000000000000648'),
    ('an IBAN in a URL', 'to%20RO98%20AAAA%204000%200000%200000%200002&x=1'),
    ('a look-alike before quoted-printable', 'ID12 4111=C2=A01111=C2=A01111=C2=A01111'),
    ('an IBAN that mail has wrapped', E'DE76 6151 2477 1800 4386 7=\n5'),
    ('an IBAN after an encoded line end', 'Hello=0D=0ADK6400000000000045'),
    ('an IBAN that starts like an escape', 'iban=DE38+4000+0000+0000+0002+00'),
    ('a creditor reference', 'RF02 4586 7580 6306 1839 5377 paid'),
    ('an IBAN from outside the registry', 'MA02 1851 9621 7589 7429 2701 2223'),
    ('a card after the start of a reference', 'RF12 4111 1111 1111 1111'),
    ('a look-alike that would pass for a hash', 'DE12-4111-1111-1111-1111'),
    ('a hash', 'AB12CDEF4111111111111111AB12CDEF'),
    ('an escape that looks like the start of an IBAN', '3056=E2=80=AF9309=E2=80=AF0259=E2=80=AF04 x'),
    ('empty', ''),
    ('NULL', NULL)
) AS cases(label, body);

SELECT label, luhn.luhn_clean_cards('ORD-4111111111111111, 4111 1111 1111 1111, x 36000000000008', keep) FROM (VALUES
    ('no pattern', NULL),
    ('a plain one', 'ORD-[0-9]{16}'),
    ('groups and a back reference', '(ORD|REF)-4(1)\2{14}'),
    ('an option', '(?i)ord-\d+'),
    ('two patterns', 'ORD-\d{16}|\m3[0689]\d{12}\M'),
    ('one that can match nothing', '(ORD-[0-9]{16})?'),
    ('an empty one', ''),
    ('one that matches no digit', '[ x]*'),
    ('one that ends inside a number', '4[0-9]{2}')
) AS cases(label, keep);
\echo A match that could only split a card is ignored, however the card is spelled:
SELECT label, luhn.luhn_clean_cards(body, keep), luhn.luhn_clean_cards(pg_catalog.to_jsonb(body), keep) AS as_jsonb FROM (VALUES
    ('en dashes', U&'4111\20131111\20131111\20131111', '\D+'),
    ('no-break and ideographic spaces', U&'4111\00A01111\30001111\00A01111', 'SIRET [0-9]{14}|[\s\u00a0\u3000]'),
    ('the digits of an escape', '4111&#160;1111&#160;1111&#160;1111', '&#[0-9]+;'),
    ('an end before a soft line break', E'SIRET 41111111111111=\n11', 'SIRET [0-9]{14}'),
    ('an end before a full-width digit', U&'SIRET 41111111111111\FF11\FF11', 'SIRET [0-9]{14}'),
    ('an end inside an escape', 'off=10%204111111111111111', '[0-9]+%')
) AS cases(label, body, keep);
\echo The name of a rule is a pattern too, and each statement warns of it once:
SELECT luhn.luhn_clean_cards('4111+1111+1111+1111', 'plain'), luhn.luhn_clean_cards('4111111111111111'::json, 'plain');
\set VERBOSITY terse
SELECT luhn.luhn_clean_cards('{}'::jsonb, 'WIDE'), luhn.luhn_valid('18', 'visa');
\set VERBOSITY default
SELECT luhn.luhn_clean_cards('4111111111111111', 'plain [0-9]+') AS with_no_warning;
\echo Only with keep can cleaning fail to come to an end:
SELECT luhn.luhn_clean_cards(repeat('4111111111111111,', 11), '(?<=1),.*');
SELECT luhn.luhn_redact_cards('4111111111111111' || repeat('BE90 0000 0000 AT48 0000 4111 1111 1111 1111', 12))
       = '[****1111]' || repeat('BE90 0000 0000 AT48 0000 [****1111]', 12) AS a_chain_of_ibans_loses_each_card;
\echo A bad pattern fails, also where there is no card:
SELECT luhn.luhn_clean_cards('no card', 'ORD-(');
SELECT luhn.luhn_clean_cards('{}'::jsonb, '[');
SELECT luhn.luhn_clean_cards(NULL::json, '*');

SELECT label, luhn.luhn_clean_cards(document::jsonb) FROM (VALUES
    ('nested', '{"a": [{"b": 4111111111111111}, "x 4111%201111%201111%201111", 1.5, true, null]}'),
    ('a key', '{"41111111=\r\n11111111": 1}'),
    ('a soft line break', '"41111111=\r\n11111111"'),
    ('three line ends', '{"a": "4111\n1111\n1111\n1111"}'),
    ('five lines, which are a column', '{"a": "4111\n1111\n1111\n1111\n8080"}'),
    ('numbers keep their decimal places', '[0, 0.00, -1.50, 1e5, 1e-7, 100000000.0, 4111111111111111.50]'),
    ('a control character before it', '"\u00014111111111111111"'),
    ('JSON inside a string', '{"a": "{\"n\": 4111111111111111}"}'),
    ('the same with a repeated key', '{"a": "{\"n\": 4111111111111111, \"n\": 1}"}'),
    ('the same with only an IBAN', '{"a": "{\"n\":\"DK6400000000000045\"}"}'),
    ('text that only starts like JSON', '"[note] 4111111111111111"'),
    ('an IBAN after a line end', '["to\nDK6400000000000045", 4111111111111111]'),
    ('a bare number', '4111111111111111'),
    ('empty containers', '{"a": {}, "b": [], "c": 4111111111111111}'),
    ('keys that get the same mark', '{"4111111111111111": 1, "4111 1111 1111 1111": 2, "a": {"4111-1111-1111-1111": 3}}'),
    ('one more such key', '{"[****1111]": 2, "[****1111] (2)": 1, "4111111111111111": 3}'),
    ('a suffix in an unrelated value', '{"4111111111111111": "x (20240101)", "4111 1111 1111 1111": 2}'),
    ('JSON in a string that jsonb refuses', '"[\"\\u0000 4111111111111111\", \"\\ud800\", 1e999999, 4111111111111111]"'),
    ('the same with escaped digits', '"[\"\\u0034111111111111111\"]"'),
    ('an escape that reads as the start of a card', '"[\"\\u4111111111111111\"]"'),
    ('an array literal, which is no JSON', '"{4111111111111111}"'),
    ('groups in brackets', '"[4111 1111 1111 1111]"'),
    ('null', 'null'),
    ('NULL', NULL)
) AS cases(label, document);
SELECT luhn.luhn_clean_cards('["to\nORD-4111111111111111", 36000000000008, 4111111111111111]'::jsonb, '\mORD-\d+|^36\d+$') AS json_with_keep;

\echo keep is tried on each value, and on it together with its nearest key:
SELECT label, luhn.luhn_clean_cards(document::jsonb, keep) FROM (VALUES
    ('a string', '{"siret": "36000000000008", "card": "36000000000008"}', '"siret": "[0-9]{14}"'),
    ('a number', '{"siret": 36000000000008}', '^"siret": [0-9]{14}$'),
    ('arrays', '{"siret": [36000000000008, [36000000000008], {"card": 36000000000008}]}', '"siret": [0-9]{14}'),
    ('a match that would reach the next value', '{"a": "36000000000008", "b": "4111111111111111"}', '"a".*'),
    ('a part of a value', '{"note": "36000000000008 paid with 4111111111111111"}', '"note": "[0-9]{14}'),
    ('escapes as jsonb prints them', '{"é\"": "a\n36000000000008"}', '"é\\"": "a\\n[0-9]{14}'),
    ('JSON in a string', '{"siret": "[36000000000008, {\"a\":36000000000008}]"}', '"siret": [0-9]{14}'),
    ('the key alone', '{"siret": "36000000000008"}', '"siret"')
) AS cases(label, document, keep);

\echo json keeps its layout and its spelling:
SELECT label, luhn.luhn_clean_cards(document::json, '"siret": [0-9]{14}|N[0-9]+') FROM (VALUES
    ('a scalar', '4111111111111111'),
    ('layout', '{ "b" :4111111111111111,"a":  "\u00e9\/ 4111111111111111" , "siret" :36000000000008}'),
    ('digits that are part of an escape', '{"a":"Bob \ud83d \u8ba2\u5355000000000000"}'),
    ('what jsonb refuses', '["\u0000 4111111111111111 \udc00", 1e999999]'),
    ('a NUL before a match', '{"siret": ["\u0000 N4111111111111111", 36000000000008]}'),
    ('a key twice', '{"4111111111111111": 1, "4111 1111 1111 1111": 2, "\u0034111111111111111": 3}'),
    ('exponents', '[5.1051051051051e+15, 59E14, 41111111111111110e-1, 4111111111111111e-16]')
) AS cases(label, document);

\echo JSON inside strings has a limit:
WITH RECURSIVE nested(levels, document) AS (
    SELECT 0, '[4111111111111111]' UNION ALL SELECT levels + 1, pg_catalog.to_json(document)::text FROM nested WHERE levels < 17)
SELECT max(document) FILTER (WHERE levels = 16) AS deep, max(document) FILTER (WHERE levels = 17) AS deeper FROM nested \gset
SELECT luhn.luhn_clean_cards(:'deep'::jsonb)::text LIKE '%[****1111]%' AS redacts_in_16_levels;
SELECT luhn.luhn_clean_cards(:'deeper'::jsonb);

SELECT strpos(luhn.luhn_clean_cards((repeat('[', 3000) || '4111111111111111' || repeat(']', 3000))::jsonb)::text, '[****1111]') > 0
    AS redacts_3000_levels_deep;

-- Each of 3,000 rows has a card, with joints and neighbours that a hash picks. One more row has only an IBAN.
CREATE TABLE support.tickets (id integer, body text, extra jsonb, words tsvector);
WITH choices(joints, neighbours) AS (VALUES (
    ARRAY[' ', ' ', '-', '+', '.', '%20', '&nbsp;', '=C2=A0', '\u00a0', '\\\\u00a0', E'\n', E' \r\n ', E'\t', E'=\r\n ', chr(1), U&'\2013'],
    ARRAY['', ' ', 'paid ', E'\n', '"', '\', chr(2), 'ID12 ', 'id=', '[', U&'\3002'])
), bodies AS (
    SELECT g, concat(neighbours[1 + h / 4096 % 11], '5555', joints[1 + h % 16], '5555', joints[1 + h / 16 % 16], '5555',
                     joints[1 + h / 256 % 16], '4444', neighbours[1 + h / 65536 % 11]) AS body
    FROM choices, generate_series(1, 3000) AS g, abs(hashint4(g)) AS h
    UNION ALL SELECT 0, 'DK6400000000000045'
)
INSERT INTO support.tickets
SELECT g, body, CASE g % 3 WHEN 0 THEN jsonb_build_object(body, 1) WHEN 1 THEN jsonb_build_array(body)
                           ELSE to_jsonb(jsonb_build_array(body)::text) END
FROM bodies;
UPDATE support.tickets SET words = to_tsvector('simple', body) WHERE luhn.luhn_has_card(body);

\echo The search, before cleaning:
\! psql -Xq --csv -f ../../sql/search_cards.sql 2>/dev/null
SET parallel_setup_cost = 0; SET parallel_tuple_cost = 0; SET min_parallel_table_scan_size = 0;
\set query 'SELECT count(*) AS documents_to_clean FROM support.tickets WHERE extra <> luhn.luhn_clean_cards(extra, ''N[0-9]+'')'
EXPLAIN (COSTS OFF) :query \g | grep -c Gather | sed 's/^/Gather nodes in its plan: /'
:query;
UPDATE support.tickets SET body = luhn.luhn_clean_cards(body), words = to_tsvector('simple', luhn.luhn_clean_cards(body))
WHERE body <> luhn.luhn_clean_cards(body);
UPDATE support.tickets SET extra = luhn.luhn_clean_cards(extra);
\echo After cleaning, it finds nothing:
\! psql -Xq --csv -f ../../sql/search_cards.sql 2>/dev/null
SELECT body AS kept_text, extra AS kept_json FROM support.tickets WHERE id = 0;
SELECT count((extra #>> '{}')::jsonb) AS strings_that_still_hold_valid_json FROM support.tickets WHERE id % 3 = 2;

\connect :home
DROP DATABASE regress_cleaning;
