\set ECHO none
-- Connects to a new database that has the extension and the encoding :encoding.
\connect :home
SET client_min_messages = warning;
DROP DATABASE IF EXISTS regress_encoding;
CREATE DATABASE regress_encoding TEMPLATE template0 ENCODING :'encoding' LOCALE 'C';
\connect regress_encoding
CREATE EXTENSION luhn_ext;
SET check_function_bodies = off;

-- Reads the bytes as a number.
CREATE FUNCTION as_number(bytes bytea, OUT luhn_append text, OUT luhn_valid boolean, OUT detail text)
LANGUAGE sql AS $$
    SELECT outcome(format('luhn_append(%L)', number)), luhn_valid(number), (luhn_explain(number)).detail
    FROM convert_from(bytes, getdatabaseencoding()) AS number
$$;

-- Puts `around` on both sides of a card, and `joint` between its first two groups.
CREATE FUNCTION in_card(around bytea, joint bytea, OUT luhn_find_cards text[], OUT redacted_bytes text)
LANGUAGE sql AS $$
    SELECT luhn_find_cards(body), encode(convert_to(luhn_redact_cards(body), getdatabaseencoding()), 'escape')
    FROM convert_from(around || '4111' || joint || '1111 1111 1111' || around, getdatabaseencoding()) AS body
$$;
\i include/helpers.sql
