-- luhn_check_digit, luhn_append and luhn_valid for a database that cannot load the luhn_ext extension.
--
-- Run this whole file in any SQL console. It needs no superuser, and may be run again. It creates the
-- three functions for each argument type, and their luhn_portable_ helpers, in the first schema of
-- search_path. It is one statement, so it does all of that or nothing.

DO $install$
DECLARE
    home constant text := quote_ident(current_schema());
    flags constant text := 'IMMUTABLE PARALLEL SAFE';
    -- Each helper also gets STRICT and a search_path of its own.
    helper text;
    form record;
    main record;
    hex text;
    -- The Luhn sum, right modulo 10, of up to 16 digits that were read as hexadecimal: a digit a nibble.
    -- A doubled 5 to 9 counts 2d + 1, and adding 3 to such a digit sets its bit 3. The remainder by 255
    -- adds up the bytes. %1$s has the digits to double in its low nibbles, and %2$s the others.
    nibbles constant text := $$(
        (%1$s & x'0F0F0F0F0F0F0F0F'::bigint) * 2
        + ((((%1$s & x'0F0F0F0F0F0F0F0F'::bigint) + x'0303030303030303'::bigint) >> 3) & x'0101010101010101'::bigint)
        + (%2$s & x'0F0F0F0F0F0F0F0F'::bigint)) %% 255$$;
BEGIN
    IF EXISTS (SELECT FROM pg_catalog.pg_extension WHERE extname = 'luhn_ext') THEN
        RAISE duplicate_function USING MESSAGE = 'this database has the luhn_ext extension',
            HINT = 'The extension has the same functions, and is faster. Use those.';
    ELSIF getdatabaseencoding() <> 'UTF8' THEN
        RAISE feature_not_supported USING MESSAGE = 'the portable Luhn functions need a UTF8 database';
    ELSIF home IS NULL THEN
        RAISE invalid_schema_name USING MESSAGE = 'search_path names no schema for the Luhn functions';
    END IF;

    -- luhn_portable_digits gives the digits of a value. If it has none to give, that is an error for a
    -- payload, and '' for a number. luhn_portable_sum sums a number of any length.
    FOREACH helper IN ARRAY ARRAY[
    $helper$digits(value text, is_payload boolean) RETURNS text AS $$
        DECLARE
            blanks constant text := $r$ \u00A0\u2000-\u200B\u200E\u200F\u202A-\u202F\u205F\u2060\u2066-\u2069\u3000\uFEFF$r$;
            around constant text := '[' || blanks || $r$\t\r\n]*$r$;
            inside constant text := '[-0-9' || blanks || $r$\u2010-\u2015\u2212]*$r$;
            fits constant boolean := octet_length(value) + is_payload::integer <= 1048576;
        BEGIN
            IF fits AND value COLLATE "C" ~ ('^' || around || '[0-9](?:' || inside || '[0-9])?' || around || '$') THEN
                RETURN regexp_replace(value COLLATE "C", '[^0-9]+', '', 'g');
            ELSIF NOT is_payload THEN
                RETURN '';
            ELSIF NOT fits THEN
                RAISE program_limit_exceeded USING MESSAGE = 'Luhn number is too long';
            END IF;
            RAISE invalid_text_representation USING MESSAGE = 'Luhn input has no digits, or an invalid character',
                HINT = 'Use only digits, with spaces or dashes between them.';
        END $$ $helper$,
    $helper$digits(value numeric, is_payload boolean) RETURNS text AS $$
        BEGIN
            IF value = trunc(value) AND value::text COLLATE "C" ~ '^[0-9]' THEN
                RETURN trunc(value)::text;
            ELSIF NOT is_payload THEN
                RETURN '';
            END IF;
            RAISE invalid_parameter_value USING MESSAGE = 'Luhn input must be a whole number that is not negative';
        END $$ $helper$,
    $helper$digits(value double precision, is_payload boolean) RETURNS text AS $$
        BEGIN
            IF value = trunc(value) AND value BETWEEN 0 AND 9007199254740991 THEN
                RETURN value::bigint::text;
            ELSIF NOT is_payload THEN
                RETURN '';
            ELSIF value > 9007199254740991 AND value < 'Infinity' THEN
                RAISE numeric_value_out_of_range USING MESSAGE = 'Luhn input is too large for double precision';
            END IF;
            RAISE invalid_parameter_value USING MESSAGE = 'Luhn input must be a whole number that is not negative';
        END $$ $helper$,
    $helper$sum(digits text) RETURNS integer AS $$
        DECLARE
            pairs constant bytea := decode(repeat('0', octet_length(digits) % 2) || digits, 'hex');
            doubled integer;
            total integer := 0;
        BEGIN
            FOR place IN 0 .. length(pairs) - 1 LOOP
                doubled := get_byte(pairs, place) >> 4;
                total := total + doubled * 2 + doubled / 5 + (get_byte(pairs, place) & 15);
            END LOOP;
            -- A valid number has two digits or more.
            RETURN CASE WHEN octet_length(digits) >= 2 THEN total ELSE 1 END;
        END $$ $helper$]
    LOOP
        EXECUTE format('CREATE OR REPLACE FUNCTION %s.luhn_portable_%s LANGUAGE plpgsql STRICT %s SET search_path = pg_catalog',
                       home, helper, flags);
    END LOOP;

    -- For each type: when its value is 2 to 16 plain digits, those digits, and the value for a helper.
    FOR form IN SELECT * FROM (VALUES
        ('text', $$octet_length($1) BETWEEN 2 AND 16 AND $1 COLLATE "C" !~ '[^0-9]'$$, '$1', '$1'),
        ('smallint', '$1 >= 10', '$1::text', '$1::numeric'),
        ('integer', '$1 >= 10', '$1::text', '$1::numeric'),
        ('bigint', '$1 BETWEEN 10 AND 9999999999999999', '$1::text', '$1::numeric'),
        ('numeric', '$1 BETWEEN 10 AND 9999999999999999 AND $1 = trunc($1)', 'trunc($1)::text', '$1'),
        ('double precision', '$1 BETWEEN 10 AND 9007199254740991 AND $1 = trunc($1)', '$1::bigint::text', '$1')
    ) AS forms(type, is_short, digits, value) LOOP
        hex := format($$('x' || %s)::bit varying::pg_catalog."bit"::bigint$$, form.digits);
        -- %1$s is the digits of a short value, and %2$s their sum as a payload, %3$s as a number.
        -- Any other value is %4$s, and goes to the helpers in the schema %5$s.
        FOR main IN SELECT * FROM (VALUES
            ('luhn_check_digit', 'payload', 'integer', '(%2$s * 9 %% 10)::integer',
             $$%5$s.luhn_portable_sum(%5$s.luhn_portable_digits(%4$s, true) || '0') * 9 %% 10$$),
            ('luhn_append', 'payload', 'text', '%1$s || (%2$s * 9 %% 10)::text',
             $$%5$s.luhn_portable_digits(%4$s, true)
               || (%5$s.luhn_portable_sum(%5$s.luhn_portable_digits(%4$s, true) || '0') * 9 %% 10)::text$$),
            ('luhn_valid', 'number', 'boolean', '%3$s %% 10 = 0',
             '%5$s.luhn_portable_sum(%5$s.luhn_portable_digits(%4$s, false)) %% 10 = 0')
        ) AS mains(name, argument, result, short, other) LOOP
            DECLARE
                shifted constant text := format('(%s >> 4)', hex);
                body constant text := format(
                    format('CASE WHEN %s THEN %s ELSE %s END', form.is_short, main.short, main.other), form.digits,
                    format(nibbles, hex, shifted), format(nibbles, shifted, hex), form.value, home);
            BEGIN
                -- The planner writes such a body into the query, which STRICT would prevent. NULL gives NULL all
                -- the same. From PostgreSQL 14 on, a body can be bound to its helpers, and follows them if they move.
                EXECUTE format('CREATE OR REPLACE FUNCTION %s.%s(%s %s) RETURNS %s LANGUAGE sql %s %s',
                               home, main.name, main.argument, form.type, main.result, flags,
                               CASE WHEN current_setting('server_version_num')::integer >= 140000 THEN 'RETURN ' || body
                                    ELSE 'AS ' || quote_literal('SELECT ' || body) END);
            END;
        END LOOP;
    END LOOP;
END
$install$;
