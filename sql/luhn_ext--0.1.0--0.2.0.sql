-- From luhn_ext 0.1.0 to 0.2.0. A released script is never edited: see docs/architecture.md.

\echo Use "ALTER EXTENSION luhn_ext UPDATE" to load this file. \quit

CREATE FUNCTION luhn_check_digit(payload double precision) RETURNS integer
    AS 'MODULE_PATHNAME', 'luhn_check_digit_float8_wrapper' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION luhn_check_digit(double precision) IS 'Luhn check digit, 0 to 9, for the payload';

CREATE FUNCTION luhn_append(payload double precision) RETURNS text
    AS 'MODULE_PATHNAME', 'luhn_append_float8_wrapper' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION luhn_append(double precision) IS 'digits of the payload, then its Luhn check digit';

CREATE FUNCTION luhn_valid(number double precision) RETURNS boolean
    AS 'MODULE_PATHNAME', 'luhn_valid_float8_wrapper' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION luhn_valid(double precision) IS 'whether the last digit is the right Luhn check digit';

CREATE FUNCTION luhn_normalize(number text, kind text) RETURNS text
    AS 'MODULE_PATHNAME', 'luhn_normalize_as_wrapper' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION luhn_normalize(text, text) IS 'spelling to store for that kind of identifier';

COMMENT ON FUNCTION luhn_check_digit(text, text) IS 'check character for the payload, by an alphabet or a kind';
COMMENT ON FUNCTION luhn_append(text, text) IS 'payload, then its check character, by an alphabet or a kind';
COMMENT ON FUNCTION luhn_valid(text, text) IS 'whether the number is valid, by an alphabet or a kind';

CREATE FUNCTION luhn_support(request internal) RETURNS internal
    AS 'MODULE_PATHNAME', 'luhn_support_wrapper' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION luhn_support(internal) IS 'planner support: estimates how many rows pass a Luhn test';

ALTER FUNCTION luhn_valid(text) SUPPORT luhn_support;
ALTER FUNCTION luhn_valid(smallint) SUPPORT luhn_support;
ALTER FUNCTION luhn_valid(integer) SUPPORT luhn_support;
ALTER FUNCTION luhn_valid(bigint) SUPPORT luhn_support;
ALTER FUNCTION luhn_valid(numeric) SUPPORT luhn_support;
ALTER FUNCTION luhn_valid(double precision) SUPPORT luhn_support;
ALTER FUNCTION luhn_valid(text, text) SUPPORT luhn_support;
ALTER FUNCTION luhn_valid_strict(text) SUPPORT luhn_support;
ALTER FUNCTION luhn_valid_as(text, text) SUPPORT luhn_support;

CREATE FUNCTION luhn_has_card(body text) RETURNS boolean
    AS 'MODULE_PATHNAME', 'luhn_has_card_wrapper' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE SUPPORT luhn_support;
COMMENT ON FUNCTION luhn_has_card(text) IS 'whether the text holds a card number';

CREATE FUNCTION luhn_find_cards(body text) RETURNS text[]
    AS 'MODULE_PATHNAME', 'luhn_find_cards_wrapper' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION luhn_find_cards(text) IS 'digits of every card number in the text';

CREATE FUNCTION luhn_redact_cards(body text) RETURNS text
    AS 'MODULE_PATHNAME', 'luhn_redact_cards_wrapper' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION luhn_redact_cards(text) IS 'text with each card number replaced by a mark that has its last four digits';
