\set ECHO none
\connect :home
SET client_min_messages = warning;
DROP DATABASE IF EXISTS regress_encoding;
CREATE DATABASE regress_encoding TEMPLATE template0 ENCODING :'encoding' LOCALE 'C';
\connect regress_encoding
CREATE EXTENSION luhn_ext;
SET check_function_bodies = off;
-- The three main functions' answers to some bytes, and the explanation.
CREATE FUNCTION answers(bytes bytea) RETURNS text LANGUAGE sql AS $$
    SELECT concat_ws(' ', three(format('convert_from(%L, %L)', bytes, getdatabaseencoding())),
                     (luhn_explain(convert_from(bytes, getdatabaseencoding()))).detail)
$$;
-- Puts `around` about a card and `between` into it. Gives the matches, and the redacted text's bytes.
CREATE FUNCTION cards(around bytea, between_groups bytea) RETURNS text LANGUAGE sql AS $$
    SELECT concat_ws(' ', luhn_has_card(body), luhn_find_cards(body),
                     encode(convert_to(luhn_redact_cards(body), getdatabaseencoding()), 'escape'))
    FROM convert_from(around || '4111' || between_groups || '1111 1111 1111' || around, getdatabaseencoding()) AS body
$$;
\i include/helpers.sql
