-- sql/clean_cards.sql: how it installs, and examples of what it does. tests/cleaning.py holds it to its rule.
\set ECHO none
\set home :DBNAME
\set file `cat ../../sql/clean_cards.sql`
\set SHOW_CONTEXT never
\pset footer off
SELECT :'file' ~ '[?%:@{}]|[$][0-9(<[/]' AS has_what_a_driver_takes_for_a_placeholder;

CREATE ROLE regress_cleaner;
CREATE DATABASE regress_clean OWNER regress_cleaner TEMPLATE template0 ENCODING 'UTF8' LOCALE 'C';
\connect regress_clean
\setenv PGDATABASE regress_clean
SET SESSION AUTHORIZATION regress_cleaner;
CREATE SCHEMA support;
SET search_path = support;

\echo It refuses a database without the extension:
:file
CREATE SCHEMA "Luhn's $$ %s";
CREATE EXTENSION luhn_ext SCHEMA "Luhn's $$ %s";

\echo It refuses to replace a function that is not its own, or to make calls of one ambiguous:
CREATE FUNCTION luhn_clean_json(value jsonb, keep text) RETURNS jsonb LANGUAGE sql AS 'SELECT value';
:file
DROP FUNCTION luhn_clean_json;
CREATE FUNCTION luhn_clean_text(body text) RETURNS text LANGUAGE sql AS 'SELECT body';
:file
DROP FUNCTION luhn_clean_text;
\echo It refuses to install wrong answers:
SELECT replace(:'file', 'DE22', 'DE23') \gexec
SELECT count(*) AS functions_left_behind FROM pg_proc WHERE pronamespace = 'support'::regnamespace;

\echo An owner who is no superuser can run it twice, beside an overload of its own. Grants stay:
CREATE FUNCTION luhn_clean_text(body text, times integer) RETURNS text LANGUAGE sql AS 'SELECT body';
:file
REVOKE EXECUTE ON FUNCTION luhn_clean_json FROM PUBLIC;
-- From here on this setting is off, except on PostgreSQL 19, which does not allow that.
SELECT current_setting('server_version_num')::integer >= 190000 AS is_19 \gset
SET standard_conforming_strings = :'is_19';
:file
SELECT luhn_clean_json(jsonb_build_array(E'ID12 41111111=\r\n11111111 DK6400000000000045')) AS without_standard_strings;
RESET standard_conforming_strings;
SELECT proname, pg_get_function_arguments(oid) AS arguments, provolatile, proparallel, proacl
FROM pg_proc WHERE pronamespace = 'support'::regnamespace ORDER BY 1, 2;
SET search_path = '';

-- Every IBAN here is made up. The wide rule alone damages the first five.
SELECT label, "Luhn's $$ %s".luhn_has_card(body, 'wide') AS wide_rule_matches, support.luhn_clean_text(body) FROM (VALUES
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
    ('the character that marks a cut', E'\001DK6400000000000045\001 4111111111111111'),
    ('a hash', 'AB12CDEF4111111111111111AB12CDEF'),
    ('an escape that looks like the start of an IBAN', '3056=E2=80=AF9309=E2=80=AF0259=E2=80=AF04 x'),
    ('empty', ''),
    ('NULL', NULL)
) AS cases(label, body);

SELECT label, support.luhn_clean_text('ORD-4111111111111111, 4111 1111 1111 1111, x 36000000000008', keep) FROM (VALUES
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
\echo A bad pattern fails, also where there is no card:
SELECT support.luhn_clean_text('no card', 'ORD-(');
SELECT support.luhn_clean_json('{}', '[');

SELECT label, support.luhn_clean_json(document::jsonb) FROM (VALUES
    ('nested', '{"a": [{"b": 4111111111111111}, "x 4111%201111%201111%201111", 1.5, true, null]}'),
    ('a key', '{"41111111=\r\n11111111": 1}'),
    ('a soft line break', '"41111111=\r\n11111111"'),
    ('three line ends', '{"a": "4111\n1111\n1111\n1111"}'),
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
    ('JSON in a string that jsonb refuses', '"[\"\\u0000 4111111111111111\", \"\\ud800\", 1e999999, 4111111111111111]"'),
    ('the same with escaped digits', '"[\"\\u0034111111111111111\"]"'),
    ('an escape that reads as the start of a card', '"[\"\\u4111111111111111\"]"'),
    ('an array literal, which is no JSON', '"{4111111111111111}"'),
    ('groups in brackets', '"[4111 1111 1111 1111]"'),
    ('null', 'null'),
    ('NULL', NULL)
) AS cases(label, document);
SELECT support.luhn_clean_json('["to\nORD-4111111111111111", 36000000000008, 4111111111111111]', '\mORD-\d+|^36\d+$') AS json_with_keep;

SELECT strpos(support.luhn_clean_json((repeat('[', 3000) || '4111111111111111' || repeat(']', 3000))::jsonb)::text, '[****1111]') > 0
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
UPDATE support.tickets SET words = to_tsvector('simple', body) WHERE "Luhn's $$ %s".luhn_has_card(body, 'wide');

\echo The search before cleaning:
\! psql -Xq --csv -f ../../sql/search_cards.sql 2>/dev/null
-- Parallel workers may start no subtransaction, and one third of these documents hold JSON in a string.
SET parallel_setup_cost = 0; SET parallel_tuple_cost = 0; SET min_parallel_table_scan_size = 0;
\set query 'SELECT count(*) AS documents_to_clean FROM support.tickets WHERE extra <> support.luhn_clean_json(extra)'
EXPLAIN (COSTS OFF) :query \g | grep -c Gather | sed 's/^/Gather nodes in its plan: /'
:query;
UPDATE support.tickets SET body = support.luhn_clean_text(body), words = to_tsvector('simple', support.luhn_clean_text(body))
WHERE body <> support.luhn_clean_text(body);
UPDATE support.tickets SET extra = support.luhn_clean_json(extra);
\echo After cleaning, it finds only the IBAN:
\! psql -Xq --csv -f ../../sql/search_cards.sql 2>/dev/null
SELECT body AS kept_text, extra AS kept_json FROM support.tickets WHERE id = 0;
SELECT count((extra #>> '{}')::jsonb) AS strings_that_still_hold_valid_json FROM support.tickets WHERE id % 3 = 2;

\connect :home
DROP DATABASE regress_clean;
DROP ROLE regress_cleaner;
