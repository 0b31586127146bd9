-- The entry points of predicates.rs, for the script that pgrx generates.
CREATE FUNCTION luhn_valid(number text) RETURNS boolean
    AS 'MODULE_PATHNAME', 'luhn_valid_text_wrapper' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE SUPPORT luhn_support;
CREATE FUNCTION luhn_valid(number smallint) RETURNS boolean
    AS 'MODULE_PATHNAME', 'luhn_valid_int2_wrapper' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE SUPPORT luhn_support;
CREATE FUNCTION luhn_valid(number integer) RETURNS boolean
    AS 'MODULE_PATHNAME', 'luhn_valid_int4_wrapper' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE SUPPORT luhn_support;
CREATE FUNCTION luhn_valid(number bigint) RETURNS boolean
    AS 'MODULE_PATHNAME', 'luhn_valid_int8_wrapper' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE SUPPORT luhn_support;
CREATE FUNCTION luhn_valid(number numeric) RETURNS boolean
    AS 'MODULE_PATHNAME', 'luhn_valid_numeric_wrapper' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE SUPPORT luhn_support;
CREATE FUNCTION luhn_valid(number double precision) RETURNS boolean
    AS 'MODULE_PATHNAME', 'luhn_valid_float8_wrapper' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE SUPPORT luhn_support;
CREATE FUNCTION luhn_valid(number text, alphabet text) RETURNS boolean
    AS 'MODULE_PATHNAME', 'luhn_valid_alphabet_wrapper' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE SUPPORT luhn_support;
CREATE FUNCTION luhn_valid_strict(number text) RETURNS boolean
    AS 'MODULE_PATHNAME', 'luhn_valid_strict_wrapper' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE SUPPORT luhn_support;
CREATE FUNCTION luhn_valid_as(number text, kind text) RETURNS boolean
    AS 'MODULE_PATHNAME', 'luhn_valid_as_wrapper' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE SUPPORT luhn_support;
CREATE FUNCTION luhn_has_card(body text) RETURNS boolean
    AS 'MODULE_PATHNAME', 'luhn_has_card_wrapper' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE SUPPORT luhn_support;
