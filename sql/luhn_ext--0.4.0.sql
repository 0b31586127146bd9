-- The interface of luhn_ext 0.4.0. A released script is never edited: see docs/architecture.md.

\echo Use "CREATE EXTENSION luhn_ext" to load this file. \quit

CREATE FUNCTION luhn_support(request internal) RETURNS internal
    AS '$libdir/luhn_ext-0.4.0', 'luhn_support_wrapper' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION luhn_support(internal) IS 'planner support: estimates how many rows pass a Luhn test';

CREATE FUNCTION luhn_check_digit(payload text) RETURNS integer
    AS '$libdir/luhn_ext-0.4.0', 'luhn_check_digit_text_wrapper' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION luhn_check_digit(text) IS 'Luhn check digit, 0 to 9, for the payload';

CREATE FUNCTION luhn_check_digit(payload smallint) RETURNS integer
    AS '$libdir/luhn_ext-0.4.0', 'luhn_check_digit_int2_wrapper' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION luhn_check_digit(smallint) IS 'Luhn check digit, 0 to 9, for the payload';

CREATE FUNCTION luhn_check_digit(payload integer) RETURNS integer
    AS '$libdir/luhn_ext-0.4.0', 'luhn_check_digit_int4_wrapper' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION luhn_check_digit(integer) IS 'Luhn check digit, 0 to 9, for the payload';

CREATE FUNCTION luhn_check_digit(payload bigint) RETURNS integer
    AS '$libdir/luhn_ext-0.4.0', 'luhn_check_digit_int8_wrapper' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION luhn_check_digit(bigint) IS 'Luhn check digit, 0 to 9, for the payload';

CREATE FUNCTION luhn_check_digit(payload numeric) RETURNS integer
    AS '$libdir/luhn_ext-0.4.0', 'luhn_check_digit_numeric_wrapper' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION luhn_check_digit(numeric) IS 'Luhn check digit, 0 to 9, for the payload';

CREATE FUNCTION luhn_check_digit(payload real) RETURNS integer
    AS '$libdir/luhn_ext-0.4.0', 'luhn_check_digit_float4_wrapper' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION luhn_check_digit(real) IS 'Luhn check digit, 0 to 9, for the payload';

CREATE FUNCTION luhn_check_digit(payload double precision) RETURNS integer
    AS '$libdir/luhn_ext-0.4.0', 'luhn_check_digit_float8_wrapper' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION luhn_check_digit(double precision) IS 'Luhn check digit, 0 to 9, for the payload';

CREATE FUNCTION luhn_append(payload text) RETURNS text
    AS '$libdir/luhn_ext-0.4.0', 'luhn_append_text_wrapper' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION luhn_append(text) IS 'digits of the payload, then its Luhn check digit';

CREATE FUNCTION luhn_append(payload smallint) RETURNS text
    AS '$libdir/luhn_ext-0.4.0', 'luhn_append_int2_wrapper' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION luhn_append(smallint) IS 'digits of the payload, then its Luhn check digit';

CREATE FUNCTION luhn_append(payload integer) RETURNS text
    AS '$libdir/luhn_ext-0.4.0', 'luhn_append_int4_wrapper' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION luhn_append(integer) IS 'digits of the payload, then its Luhn check digit';

CREATE FUNCTION luhn_append(payload bigint) RETURNS text
    AS '$libdir/luhn_ext-0.4.0', 'luhn_append_int8_wrapper' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION luhn_append(bigint) IS 'digits of the payload, then its Luhn check digit';

CREATE FUNCTION luhn_append(payload numeric) RETURNS text
    AS '$libdir/luhn_ext-0.4.0', 'luhn_append_numeric_wrapper' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION luhn_append(numeric) IS 'digits of the payload, then its Luhn check digit';

CREATE FUNCTION luhn_append(payload real) RETURNS text
    AS '$libdir/luhn_ext-0.4.0', 'luhn_append_float4_wrapper' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION luhn_append(real) IS 'digits of the payload, then its Luhn check digit';

CREATE FUNCTION luhn_append(payload double precision) RETURNS text
    AS '$libdir/luhn_ext-0.4.0', 'luhn_append_float8_wrapper' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION luhn_append(double precision) IS 'digits of the payload, then its Luhn check digit';

CREATE FUNCTION luhn_valid(number text) RETURNS boolean
    AS '$libdir/luhn_ext-0.4.0', 'luhn_valid_text_wrapper' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE SUPPORT luhn_support;
COMMENT ON FUNCTION luhn_valid(text) IS 'whether the last digit is the right Luhn check digit';

CREATE FUNCTION luhn_valid(number smallint) RETURNS boolean
    AS '$libdir/luhn_ext-0.4.0', 'luhn_valid_int2_wrapper' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE SUPPORT luhn_support;
COMMENT ON FUNCTION luhn_valid(smallint) IS 'whether the last digit is the right Luhn check digit';

CREATE FUNCTION luhn_valid(number integer) RETURNS boolean
    AS '$libdir/luhn_ext-0.4.0', 'luhn_valid_int4_wrapper' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE SUPPORT luhn_support;
COMMENT ON FUNCTION luhn_valid(integer) IS 'whether the last digit is the right Luhn check digit';

CREATE FUNCTION luhn_valid(number bigint) RETURNS boolean
    AS '$libdir/luhn_ext-0.4.0', 'luhn_valid_int8_wrapper' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE SUPPORT luhn_support;
COMMENT ON FUNCTION luhn_valid(bigint) IS 'whether the last digit is the right Luhn check digit';

CREATE FUNCTION luhn_valid(number numeric) RETURNS boolean
    AS '$libdir/luhn_ext-0.4.0', 'luhn_valid_numeric_wrapper' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE SUPPORT luhn_support;
COMMENT ON FUNCTION luhn_valid(numeric) IS 'whether the last digit is the right Luhn check digit';

CREATE FUNCTION luhn_valid(number real) RETURNS boolean
    AS '$libdir/luhn_ext-0.4.0', 'luhn_valid_float4_wrapper' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE SUPPORT luhn_support;
COMMENT ON FUNCTION luhn_valid(real) IS 'whether the last digit is the right Luhn check digit';

CREATE FUNCTION luhn_valid(number double precision) RETURNS boolean
    AS '$libdir/luhn_ext-0.4.0', 'luhn_valid_float8_wrapper' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE SUPPORT luhn_support;
COMMENT ON FUNCTION luhn_valid(double precision) IS 'whether the last digit is the right Luhn check digit';

CREATE FUNCTION luhn_check_digit(payload text, alphabet text) RETURNS text
    AS '$libdir/luhn_ext-0.4.0', 'luhn_check_digit_alphabet_wrapper' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION luhn_check_digit(text, text) IS 'check character for the payload, by an alphabet or a kind';

CREATE FUNCTION luhn_append(payload text, alphabet text) RETURNS text
    AS '$libdir/luhn_ext-0.4.0', 'luhn_append_alphabet_wrapper' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION luhn_append(text, text) IS 'payload, then its check character, by an alphabet or a kind';

CREATE FUNCTION luhn_valid(number text, alphabet text) RETURNS boolean
    AS '$libdir/luhn_ext-0.4.0', 'luhn_valid_alphabet_wrapper' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE SUPPORT luhn_support;
COMMENT ON FUNCTION luhn_valid(text, text) IS 'whether the number is valid, by an alphabet or a kind';

CREATE FUNCTION luhn_valid_strict(number text) RETURNS boolean
    AS '$libdir/luhn_ext-0.4.0', 'luhn_valid_strict_wrapper' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE SUPPORT luhn_support;
COMMENT ON FUNCTION luhn_valid_strict(text) IS 'whether the number is valid and nothing but digits';

CREATE FUNCTION luhn_normalize(number text) RETURNS text
    AS '$libdir/luhn_ext-0.4.0', 'luhn_normalize_wrapper' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION luhn_normalize(text) IS 'digits of the number, without separators';

CREATE FUNCTION luhn_normalize(number text, kind text) RETURNS text
    AS '$libdir/luhn_ext-0.4.0', 'luhn_normalize_as_wrapper' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION luhn_normalize(text, text) IS 'spelling to store for that kind of identifier';

CREATE FUNCTION luhn_make(prefix text, serial bigint, total_length integer) RETURNS text
    AS '$libdir/luhn_ext-0.4.0', 'luhn_make_wrapper' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION luhn_make(text, bigint, integer) IS 'prefix, zero-padded serial and Luhn check digit, total_length digits in all';

CREATE FUNCTION luhn_valid_as(number text, kind text) RETURNS boolean
    AS '$libdir/luhn_ext-0.4.0', 'luhn_valid_as_wrapper' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE SUPPORT luhn_support;
COMMENT ON FUNCTION luhn_valid_as(text, text) IS 'whether the number has the shape and check digit of that kind of identifier';

CREATE FUNCTION luhn_kinds() RETURNS TABLE (kind text, identifier text, example text)
    AS '$libdir/luhn_ext-0.4.0', 'luhn_kinds_wrapper' LANGUAGE c STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION luhn_kinds() IS 'every kind of identifier, with a valid example';

CREATE FUNCTION luhn_explain(number text, OUT problem text, OUT detail text)
    AS '$libdir/luhn_ext-0.4.0', 'luhn_explain_wrapper' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION luhn_explain(text) IS 'why the number is not valid; both fields are NULL if it is';

CREATE FUNCTION luhn_explain(number text, kind text, OUT problem text, OUT detail text)
    AS '$libdir/luhn_ext-0.4.0', 'luhn_explain_as_wrapper' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION luhn_explain(text, text) IS 'why the number is not a valid identifier of that kind; both fields are NULL if it is';

CREATE FUNCTION luhn_has_card(body text) RETURNS boolean
    AS '$libdir/luhn_ext-0.4.0', 'luhn_has_card_wrapper' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE SUPPORT luhn_support;
COMMENT ON FUNCTION luhn_has_card(text) IS 'whether the text holds a card number';

CREATE FUNCTION luhn_find_cards(body text) RETURNS text[]
    AS '$libdir/luhn_ext-0.4.0', 'luhn_find_cards_wrapper' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION luhn_find_cards(text) IS 'digits of every card number in the text';

CREATE FUNCTION luhn_redact_cards(body text) RETURNS text
    AS '$libdir/luhn_ext-0.4.0', 'luhn_redact_cards_wrapper' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION luhn_redact_cards(text) IS 'text with each card number replaced by a mark that has its last four digits';

CREATE FUNCTION luhn_has_card(body text, rule text) RETURNS boolean
    AS '$libdir/luhn_ext-0.4.0', 'luhn_has_card_by_rule_wrapper' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE SUPPORT luhn_support;
COMMENT ON FUNCTION luhn_has_card(text, text) IS 'whether the text holds a card number, by the plain or the wide rule';

CREATE FUNCTION luhn_find_cards(body text, rule text) RETURNS text[]
    AS '$libdir/luhn_ext-0.4.0', 'luhn_find_cards_by_rule_wrapper' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION luhn_find_cards(text, text) IS 'digits of every card number in the text, by the plain or the wide rule';

CREATE FUNCTION luhn_redact_cards(body text, rule text) RETURNS text
    AS '$libdir/luhn_ext-0.4.0', 'luhn_redact_cards_by_rule_wrapper' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION luhn_redact_cards(text, text) IS 'text with each card number replaced by a mark, by the plain or the wide rule';

CREATE FUNCTION luhn_clean_cards(body text, keep text DEFAULT NULL) RETURNS text
    AS '$libdir/luhn_ext-0.4.0', 'luhn_clean_cards_text_wrapper' LANGUAGE c STABLE PARALLEL SAFE;
COMMENT ON FUNCTION luhn_clean_cards(text, text) IS 'text with each card number replaced by a mark, but for account numbers and matches of keep';

CREATE FUNCTION luhn_clean_cards(body jsonb, keep text DEFAULT NULL) RETURNS jsonb
    AS '$libdir/luhn_ext-0.4.0', 'luhn_clean_cards_jsonb_wrapper' LANGUAGE c STABLE PARALLEL SAFE;
COMMENT ON FUNCTION luhn_clean_cards(jsonb, text) IS 'document with each card number replaced by a mark, but for account numbers and matches of keep';

CREATE FUNCTION luhn_clean_cards(body json, keep text DEFAULT NULL) RETURNS json
    AS '$libdir/luhn_ext-0.4.0', 'luhn_clean_cards_json_wrapper' LANGUAGE c STABLE PARALLEL SAFE;
COMMENT ON FUNCTION luhn_clean_cards(json, text) IS 'document with each card number replaced by a mark, but for account numbers and matches of keep';
