-- luhn_check_digit, luhn_append and luhn_valid for a database that cannot load the luhn_ext extension.
--
-- Run this whole file in any SQL console. It needs no superuser, and may be run again. It creates the
-- three functions for each argument type, and their luhn_portable_ helpers, in the first schema of
-- search_path. It is one statement, so it does all of that or nothing.
--
-- Its dollar quotes aside, the file has no character that a driver could take for a placeholder. That
-- is why it spells out CAST and mod, and assigns with a plain equals sign. No ASCII quote tag is safe
-- from Sequelize's bind option, and tools that split scripts may not know any other, so the tags stay plain.
--
-- Maintainers, leave the body of a released LANGUAGE sql function alone unless it must change. An open
-- connection keeps index expressions and partition keys with the old body inlined, and they then match
-- no query. Step 8 cures that only where it can. tests/hosted/hosted_upgrade.sh lists the bodies that change.
-- A new function goes into the lists in step 1, in entries_to_skip.sql, and under "Grants" in docs/hosted.md.

DO $install$
DECLARE
    home constant text = quote_ident(current_schema());
    home_oid constant oid = to_regnamespace(home);
    sql_language constant oid = (SELECT oid FROM pg_language WHERE lanname = 'sql');
    callers_lock_timeout constant text = current_setting('lock_timeout');
    callers_jit constant text = current_setting('jit');
    -- A name that nothing in the database has.
    spare_name constant text = 'luhn_' || replace(CAST(gen_random_uuid() AS text), '-', '');
    -- The only functions that the file touches. Step 1 lists them, and step 6 looks up their OIDs.
    signatures text[];
    ours oid[];
    -- Those of them that an earlier install left, and their definitions.
    earlier oid[] = CAST(ARRAY[] AS oid[]);
    earlier_definitions text[];
    item record;
    privilege record;
    cures text[];
BEGIN

-- Compiling the queries below would take ten times as long as all the rest.
PERFORM set_config('jit', 'off', true);

---- 1. Refuse a database where this would not work, or would replace other functions.

IF EXISTS (SELECT FROM pg_proc WHERE proname = 'luhn_valid' AND strpos(probin, 'luhn_ext') > 0) THEN
    RAISE duplicate_function USING MESSAGE = 'this database has the luhn_ext extension',
        HINT = 'The extension has the same functions, and is faster. Use those.';
ELSIF getdatabaseencoding() <> 'UTF8' THEN
    RAISE feature_not_supported USING MESSAGE = 'the portable Luhn functions need a UTF8 database';
ELSIF home IS NULL THEN
    RAISE invalid_schema_name USING MESSAGE = 'search_path names no schema for the Luhn functions';
END IF;

-- These are all of the file's functions. One that exists is from a release of this file if its definition has the mark.
FOR item IN
    SELECT signature, p.oid, CASE WHEN prokind = 'f' THEN pg_get_functiondef(p.oid) END AS definition, mark
    FROM (VALUES
        ('luhn_check_digit luhn_append luhn_valid', 'text int2 int4 int8 numeric float4 float8', 'luhn_portable_sum(_of|)[(]'),
        ('luhn_portable_digits', 'text,bool numeric,bool float4,bool float8,bool', 'Luhn input'),
        ('luhn_portable_hex', 'text', 'bit varying'),
        ('luhn_portable_quick_sum', 'text,bool', 'luhn_portable_hex[(]'),
        ('luhn_portable_sum', 'text', 'octet_length[(]digits[)] >= 2'),
        ('luhn_portable_sum_of', 'text,bool int8,bool numeric,bool float4,bool float8,bool', 'luhn_portable_digits[(]')
    ) AS families(names, forms, mark), unnest(string_to_array(names, ' ')) AS name, unnest(string_to_array(forms, ' ')) AS form,
    concat(home, '.', name, '(', form, ')') AS signature LEFT JOIN pg_proc AS p ON p.oid = to_regprocedure(signature)
LOOP
    signatures = signatures || item.signature;
    CONTINUE WHEN item.oid IS NULL;
    IF (item.definition ~ item.mark) IS NOT TRUE THEN
        RAISE duplicate_function USING MESSAGE = 'schema ' || home || ' has its own function ' || CAST(item.oid AS regprocedure),
            DETAIL = 'This file would replace it, also in any constraint or index that uses it.',
            HINT = 'Create another schema, put it first in search_path, and run the file again.';
    END IF;
    earlier = earlier || item.oid;
    earlier_definitions = earlier_definitions || item.definition;
END LOOP;

-- A function that is created now joins an extension only if this file is running as that extension's script.
FOR item IN
    SELECT DISTINCT extname, refobjid FROM pg_depend JOIN pg_extension ON pg_extension.oid = refobjid
    WHERE classid = CAST('pg_proc' AS regclass) AND objid = ANY (earlier) AND deptype = 'e'
LOOP
    EXECUTE 'CREATE FUNCTION ' || home || '.' || spare_name || '() RETURNS void LANGUAGE sql AS ''''';
    IF NOT EXISTS (SELECT FROM pg_depend WHERE classid = CAST('pg_proc' AS regclass) AND refobjid = item.refobjid
                                           AND objid = to_regprocedure(home || '.' || spare_name || '()')) THEN
        RAISE object_not_in_prerequisite_state USING MESSAGE = 'the Luhn functions belong to the extension ' || item.extname,
            DETAIL = 'A dump holds only the name of an extension, so the next restore would undo this upgrade.',
            HINT = 'Register this file as a new version and its update path, and run ALTER EXTENSION. See docs/hosted.md.';
    END IF;
    EXECUTE 'DROP FUNCTION ' || home || '.' || spare_name || '()';
END LOOP;

---- 2. The digits of a value. If it has none, that is an error for a payload, and gives '' for a number.

CREATE OR REPLACE FUNCTION luhn_portable_digits(value text, is_payload boolean) RETURNS text
LANGUAGE plpgsql IMMUTABLE STRICT PARALLEL SAFE SET search_path = pg_catalog AS $$
DECLARE
    blanks constant text = E' \u00A0\u2000-\u200B\u200E\u200F\u202A-\u202F\u205F\u2060\u2066-\u2069\u3000\uFEFF';
    around constant text = '[' || blanks || E'\t\r\n]*';
    inside constant text = '[-0-9' || blanks || E'\u2010-\u2015\u2212]*';
    fits constant boolean = octet_length(value) + CAST(is_payload AS integer) <= 1048576;
BEGIN
    IF fits AND value COLLATE "C" ~ ('^' || around || '([0-9]|[0-9]' || inside || '[0-9])' || around || '$') THEN
        RETURN regexp_replace(value COLLATE "C", '[^0-9]+', '', 'g');
    ELSIF NOT is_payload THEN
        RETURN '';
    ELSIF NOT fits THEN
        RAISE program_limit_exceeded USING MESSAGE = 'Luhn number is too long';
    END IF;
    RAISE invalid_text_representation USING MESSAGE = 'Luhn input has no digits, or an invalid character',
        HINT = 'Use only digits, with spaces or dashes between them.';
END $$;

CREATE OR REPLACE FUNCTION luhn_portable_digits(value numeric, is_payload boolean) RETURNS text
LANGUAGE plpgsql IMMUTABLE STRICT PARALLEL SAFE SET search_path = pg_catalog AS $$
BEGIN
    IF value = trunc(value) AND CAST(value AS text) COLLATE "C" ~ '^[0-9]' THEN
        RETURN CAST(trunc(value) AS text);
    ELSIF NOT is_payload THEN
        RETURN '';
    END IF;
    RAISE invalid_parameter_value USING MESSAGE = 'Luhn input must be a whole number that is not negative';
END $$;

-- A real may have lost digits from 2^24 on.
CREATE OR REPLACE FUNCTION luhn_portable_digits(value real, is_payload boolean) RETURNS text
LANGUAGE plpgsql IMMUTABLE STRICT PARALLEL SAFE SET search_path = pg_catalog AS $$
BEGIN
    IF value = trunc(value) AND value BETWEEN 0 AND 16777215 THEN
        RETURN CAST(CAST(value AS bigint) AS text);
    ELSIF NOT is_payload THEN
        RETURN '';
    ELSIF value > 16777215 AND value < 'Infinity' THEN
        RAISE numeric_value_out_of_range USING MESSAGE = 'Luhn input is too large for real';
    END IF;
    RAISE invalid_parameter_value USING MESSAGE = 'Luhn input must be a whole number that is not negative';
END $$;

-- A double precision may have lost digits from 2^53 on.
CREATE OR REPLACE FUNCTION luhn_portable_digits(value double precision, is_payload boolean) RETURNS text
LANGUAGE plpgsql IMMUTABLE STRICT PARALLEL SAFE SET search_path = pg_catalog AS $$
BEGIN
    IF value = trunc(value) AND value BETWEEN 0 AND 9007199254740991 THEN
        RETURN CAST(CAST(value AS bigint) AS text);
    ELSIF NOT is_payload THEN
        RETURN '';
    ELSIF value > 9007199254740991 AND value < 'Infinity' THEN
        RAISE numeric_value_out_of_range USING MESSAGE = 'Luhn input is too large for double precision';
    END IF;
    RAISE invalid_parameter_value USING MESSAGE = 'Luhn input must be a whole number that is not negative';
END $$;

---- 3. The Luhn sum of plain digits, which is right modulo 10.
--
-- Sixteen digits are read as one hexadecimal bigint, so each byte holds two. A mask picks one digit of
-- every byte. A doubled 5 to 9 counts 2d + 1, and adding 3 to such a digit sets the bit that supplies
-- the 1. The remainder by 255 then adds up the bytes.

CREATE OR REPLACE FUNCTION luhn_portable_hex(digits text) RETURNS bigint
LANGUAGE sql IMMUTABLE PARALLEL SAFE AS $$
    SELECT CAST(CAST(CAST('x' || digits AS bit varying) AS pg_catalog."bit") AS bigint)
$$;

-- This takes up to 16 digits. The last digit of a payload is doubled, and that of a number is not.
CREATE OR REPLACE FUNCTION luhn_portable_quick_sum(digits text, is_payload boolean) RETURNS integer
LANGUAGE sql IMMUTABLE PARALLEL SAFE AS $$
    SELECT CAST(mod(
          ((luhn_portable_hex(digits) >> CASE WHEN is_payload THEN 4 ELSE 0 END) & CAST(x'0F0F0F0F0F0F0F0F' AS bigint))
        + ((luhn_portable_hex(digits) >> CASE WHEN is_payload THEN 0 ELSE 4 END) & CAST(x'0F0F0F0F0F0F0F0F' AS bigint)) * 2
        + (((((luhn_portable_hex(digits) >> CASE WHEN is_payload THEN 0 ELSE 4 END) & CAST(x'0F0F0F0F0F0F0F0F' AS bigint))
             + CAST(x'0303030303030303' AS bigint)) >> 3) & CAST(x'0101010101010101' AS bigint)),
        CAST(255 AS bigint)) AS integer)
$$;

-- This takes a number of any length. Setting its search_path would double its time. It needs none,
-- since every function and operator in it matches one of pg_catalog exactly.
CREATE OR REPLACE FUNCTION luhn_portable_sum(digits text) RETURNS integer
LANGUAGE plpgsql IMMUTABLE STRICT PARALLEL SAFE AS $$
DECLARE
    bits constant pg_catalog."bit" = CAST('x' || digits AS bit varying);
    block bigint;
    total bigint = 0;
BEGIN
    FOR start IN REVERSE length(bits) - 63 .. -62 BY 64 LOOP
        block = CAST(substring(bits FROM start FOR 64) AS bigint);
        total = total + mod(
              (block & CAST(x'0F0F0F0F0F0F0F0F' AS bigint))
            + ((block >> 4) & CAST(x'0F0F0F0F0F0F0F0F' AS bigint)) * 2
            + (((((block >> 4) & CAST(x'0F0F0F0F0F0F0F0F' AS bigint))
                 + CAST(x'0303030303030303' AS bigint)) >> 3) & CAST(x'0101010101010101' AS bigint)),
            CAST(255 AS bigint));
    END LOOP;
    -- A valid number has two digits or more, so a shorter one gets a sum that is not valid.
    RETURN CASE WHEN octet_length(digits) >= 2 THEN CAST(total AS integer) ELSE 1 END;
END $$;

---- 4. The sum of a value of each type. The last branch of each is the general one, and the others are
-- short cuts for usual values. A payload is summed as a number with a 0 after it.
--
-- The planner inlines a LANGUAGE sql function, which makes it fast. STRICT or a search_path would prevent
-- that. NULL gives NULL all the same.

CREATE OR REPLACE FUNCTION luhn_portable_sum_of(value text, is_payload boolean) RETURNS integer
LANGUAGE sql IMMUTABLE PARALLEL SAFE AS $$
    SELECT CASE
        WHEN octet_length(value) BETWEEN 2 AND 16 AND value COLLATE "C" !~ '[^0-9]'
            THEN luhn_portable_quick_sum(value, is_payload)
        WHEN octet_length(value) <= 64 AND value COLLATE "C" ~ '^[0-9][- 0-9]*[0-9]$'
            THEN luhn_portable_sum(replace(replace(value COLLATE "C", ' ', ''), '-', '') || CASE WHEN is_payload THEN '0' ELSE '' END)
        ELSE luhn_portable_sum(luhn_portable_digits(value, is_payload) || CASE WHEN is_payload THEN '0' ELSE '' END)
    END
$$;

CREATE OR REPLACE FUNCTION luhn_portable_sum_of(value bigint, is_payload boolean) RETURNS integer
LANGUAGE sql IMMUTABLE PARALLEL SAFE AS $$
    SELECT CASE
        WHEN value BETWEEN 10 AND 9999999999999999
            THEN luhn_portable_quick_sum(CAST(value AS text), is_payload)
        WHEN value >= 0
            THEN luhn_portable_sum(CAST(value AS text) || CASE WHEN is_payload THEN '0' ELSE '' END)
        ELSE luhn_portable_sum(luhn_portable_digits(CAST(value AS numeric), is_payload) || CASE WHEN is_payload THEN '0' ELSE '' END)
    END
$$;

CREATE OR REPLACE FUNCTION luhn_portable_sum_of(value numeric, is_payload boolean) RETURNS integer
LANGUAGE sql IMMUTABLE PARALLEL SAFE AS $$
    SELECT CASE
        WHEN value BETWEEN 10 AND 9999999999999999 AND value = trunc(value)
            THEN luhn_portable_quick_sum(CAST(trunc(value) AS text), is_payload)
        WHEN value BETWEEN 0 AND 1e64 AND value = trunc(value)
            THEN luhn_portable_sum(CAST(trunc(value) AS text) || CASE WHEN is_payload THEN '0' ELSE '' END)
        ELSE luhn_portable_sum(luhn_portable_digits(value, is_payload) || CASE WHEN is_payload THEN '0' ELSE '' END)
    END
$$;

CREATE OR REPLACE FUNCTION luhn_portable_sum_of(value real, is_payload boolean) RETURNS integer
LANGUAGE sql IMMUTABLE PARALLEL SAFE AS $$
    SELECT CASE
        WHEN value BETWEEN 10 AND 16777215 AND value = trunc(value)
            THEN luhn_portable_quick_sum(CAST(CAST(value AS bigint) AS text), is_payload)
        ELSE luhn_portable_sum(luhn_portable_digits(value, is_payload) || CASE WHEN is_payload THEN '0' ELSE '' END)
    END
$$;

CREATE OR REPLACE FUNCTION luhn_portable_sum_of(value double precision, is_payload boolean) RETURNS integer
LANGUAGE sql IMMUTABLE PARALLEL SAFE AS $$
    SELECT CASE
        WHEN value BETWEEN 10 AND 9007199254740991 AND value = trunc(value)
            THEN luhn_portable_quick_sum(CAST(CAST(value AS bigint) AS text), is_payload)
        ELSE luhn_portable_sum(luhn_portable_digits(value, is_payload) || CASE WHEN is_payload THEN '0' ELSE '' END)
    END
$$;

---- 5. The three functions. Nine times a sum ends in the digit that brings that sum to a multiple of 10.

CREATE OR REPLACE FUNCTION luhn_check_digit(payload text) RETURNS integer LANGUAGE sql IMMUTABLE PARALLEL SAFE
    AS $$ SELECT mod(9 * luhn_portable_sum_of(payload, true), 10) $$;
CREATE OR REPLACE FUNCTION luhn_check_digit(payload smallint) RETURNS integer LANGUAGE sql IMMUTABLE PARALLEL SAFE
    AS $$ SELECT mod(9 * luhn_portable_sum_of(CAST(payload AS bigint), true), 10) $$;
CREATE OR REPLACE FUNCTION luhn_check_digit(payload integer) RETURNS integer LANGUAGE sql IMMUTABLE PARALLEL SAFE
    AS $$ SELECT mod(9 * luhn_portable_sum_of(CAST(payload AS bigint), true), 10) $$;
CREATE OR REPLACE FUNCTION luhn_check_digit(payload bigint) RETURNS integer LANGUAGE sql IMMUTABLE PARALLEL SAFE
    AS $$ SELECT mod(9 * luhn_portable_sum_of(payload, true), 10) $$;
CREATE OR REPLACE FUNCTION luhn_check_digit(payload numeric) RETURNS integer LANGUAGE sql IMMUTABLE PARALLEL SAFE
    AS $$ SELECT mod(9 * luhn_portable_sum_of(payload, true), 10) $$;
CREATE OR REPLACE FUNCTION luhn_check_digit(payload real) RETURNS integer LANGUAGE sql IMMUTABLE PARALLEL SAFE
    AS $$ SELECT mod(9 * luhn_portable_sum_of(payload, true), 10) $$;
CREATE OR REPLACE FUNCTION luhn_check_digit(payload double precision) RETURNS integer LANGUAGE sql IMMUTABLE PARALLEL SAFE
    AS $$ SELECT mod(9 * luhn_portable_sum_of(payload, true), 10) $$;

CREATE OR REPLACE FUNCTION luhn_valid(number text) RETURNS boolean LANGUAGE sql IMMUTABLE PARALLEL SAFE
    AS $$ SELECT mod(luhn_portable_sum_of(number, false), 10) = 0 $$;
CREATE OR REPLACE FUNCTION luhn_valid(number smallint) RETURNS boolean LANGUAGE sql IMMUTABLE PARALLEL SAFE
    AS $$ SELECT mod(luhn_portable_sum_of(CAST(number AS bigint), false), 10) = 0 $$;
CREATE OR REPLACE FUNCTION luhn_valid(number integer) RETURNS boolean LANGUAGE sql IMMUTABLE PARALLEL SAFE
    AS $$ SELECT mod(luhn_portable_sum_of(CAST(number AS bigint), false), 10) = 0 $$;
CREATE OR REPLACE FUNCTION luhn_valid(number bigint) RETURNS boolean LANGUAGE sql IMMUTABLE PARALLEL SAFE
    AS $$ SELECT mod(luhn_portable_sum_of(number, false), 10) = 0 $$;
CREATE OR REPLACE FUNCTION luhn_valid(number numeric) RETURNS boolean LANGUAGE sql IMMUTABLE PARALLEL SAFE
    AS $$ SELECT mod(luhn_portable_sum_of(number, false), 10) = 0 $$;
CREATE OR REPLACE FUNCTION luhn_valid(number real) RETURNS boolean LANGUAGE sql IMMUTABLE PARALLEL SAFE
    AS $$ SELECT mod(luhn_portable_sum_of(number, false), 10) = 0 $$;
CREATE OR REPLACE FUNCTION luhn_valid(number double precision) RETURNS boolean LANGUAGE sql IMMUTABLE PARALLEL SAFE
    AS $$ SELECT mod(luhn_portable_sum_of(number, false), 10) = 0 $$;

CREATE OR REPLACE FUNCTION luhn_append(payload text) RETURNS text LANGUAGE sql IMMUTABLE PARALLEL SAFE
    AS $$ SELECT CASE
        WHEN octet_length(payload) BETWEEN 2 AND 16 AND payload COLLATE "C" !~ '[^0-9]'
            THEN payload || CAST(mod(9 * luhn_portable_quick_sum(payload, true), 10) AS text)
        WHEN octet_length(payload) <= 64 AND payload COLLATE "C" ~ '^[0-9][- 0-9]*[0-9]$'
            THEN replace(replace(payload COLLATE "C", ' ', ''), '-', '')
                 || CAST(mod(9 * luhn_portable_sum(replace(replace(payload COLLATE "C", ' ', ''), '-', '') || '0'), 10) AS text)
        ELSE luhn_portable_digits(payload, true)
             || CAST(mod(9 * luhn_portable_sum(luhn_portable_digits(payload, true) || '0'), 10) AS text)
    END $$;
CREATE OR REPLACE FUNCTION luhn_append(payload smallint) RETURNS text LANGUAGE sql IMMUTABLE PARALLEL SAFE
    AS $$ SELECT CAST(payload AS text) || CAST(mod(9 * luhn_portable_sum_of(CAST(payload AS bigint), true), 10) AS text) $$;
CREATE OR REPLACE FUNCTION luhn_append(payload integer) RETURNS text LANGUAGE sql IMMUTABLE PARALLEL SAFE
    AS $$ SELECT CAST(payload AS text) || CAST(mod(9 * luhn_portable_sum_of(CAST(payload AS bigint), true), 10) AS text) $$;
CREATE OR REPLACE FUNCTION luhn_append(payload bigint) RETURNS text LANGUAGE sql IMMUTABLE PARALLEL SAFE
    AS $$ SELECT CAST(payload AS text) || CAST(mod(9 * luhn_portable_sum_of(payload, true), 10) AS text) $$;
CREATE OR REPLACE FUNCTION luhn_append(payload numeric) RETURNS text LANGUAGE sql IMMUTABLE PARALLEL SAFE
    AS $$ SELECT CAST(trunc(payload) AS text) || CAST(mod(9 * luhn_portable_sum_of(payload, true), 10) AS text) $$;
CREATE OR REPLACE FUNCTION luhn_append(payload real) RETURNS text LANGUAGE sql IMMUTABLE PARALLEL SAFE
    AS $$ SELECT CASE WHEN payload BETWEEN 0 AND 16777215 THEN CAST(CAST(payload AS bigint) AS text)
                      ELSE luhn_portable_digits(payload, true) END
                 || CAST(mod(9 * luhn_portable_sum_of(payload, true), 10) AS text) $$;
CREATE OR REPLACE FUNCTION luhn_append(payload double precision) RETURNS text LANGUAGE sql IMMUTABLE PARALLEL SAFE
    AS $$ SELECT CASE WHEN payload BETWEEN 0 AND 9007199254740991 THEN CAST(CAST(payload AS bigint) AS text)
                      ELSE luhn_portable_digits(payload, true) END
                 || CAST(mod(9 * luhn_portable_sum_of(payload, true), 10) AS text) $$;

---- 6. Bind each LANGUAGE sql function to the helpers in this schema, so that it works under any
-- search_path, as in a restore. From PostgreSQL 14 on, such a body also follows helpers that move.
-- It never takes its argument's collation either, so there replace() keeps the form that 0.3.0 gave it.

ours = ARRAY(SELECT CAST(signature AS regprocedure) FROM unnest(signatures) AS signature);
FOR item IN
    SELECT proname, pg_get_function_arguments(oid) AS arguments, pg_get_function_result(oid) AS result,
           replace(prosrc, 'luhn_portable_', home || '.luhn_portable_') AS body
    FROM pg_proc WHERE oid = ANY (ours) AND prolang = sql_language
LOOP
    EXECUTE 'CREATE OR REPLACE FUNCTION ' || home || '.' || quote_ident(item.proname) || '(' || item.arguments || ')'
        || ' RETURNS ' || item.result || ' LANGUAGE sql IMMUTABLE PARALLEL SAFE '
        || CASE WHEN CAST(current_setting('server_version_num') AS integer) >= 140000
                THEN regexp_replace(replace(item.body, ' COLLATE "C",', ','), 'SELECT', 'RETURN')
                ELSE 'AS ' || quote_literal(item.body) END;
END LOOP;

---- 7. A function that an upgrade adds gets the owner and the privileges of its sibling. That is the
-- form for double precision of the same name, or else luhn_portable_sum.

FOR item IN
    SELECT added.oid, CAST(CAST(added.oid AS regprocedure) AS text) AS signature, sibling.*
    FROM pg_proc AS added, LATERAL (
        SELECT proowner, proacl FROM pg_proc
        WHERE oid = ANY (earlier) AND (proname = 'luhn_portable_sum'
            OR proname = added.proname AND proargtypes[0] = CAST('double precision' AS regtype))
        ORDER BY proname = 'luhn_portable_sum' LIMIT 1) AS sibling
    WHERE added.oid = ANY (ours) AND added.oid <> ALL (earlier)
      AND (added.proowner, added.proacl) IS DISTINCT FROM (sibling.proowner, sibling.proacl)
LOOP
    IF has_schema_privilege(item.proowner, home_oid, 'CREATE') OR CAST(current_setting('is_superuser') AS boolean) THEN
        EXECUTE 'ALTER FUNCTION ' || item.signature || ' OWNER TO ' || CAST(item.proowner AS regrole);
    END IF;
    FOR privilege IN
        SELECT is_wanted, is_grantable, CASE grantee WHEN 0 THEN 'PUBLIC' ELSE CAST(CAST(grantee AS regrole) AS text) END AS role
        FROM (SELECT false, coalesce(proacl, acldefault('f', proowner)) FROM pg_proc WHERE oid = item.oid
              UNION ALL SELECT true, coalesce(item.proacl, acldefault('f', item.proowner))) AS lists(is_wanted, list),
             aclexplode(list) WITH ORDINALITY
        ORDER BY is_wanted, ordinality
    LOOP
        EXECUTE CASE WHEN NOT privilege.is_wanted THEN 'REVOKE EXECUTE ON FUNCTION ' || item.signature || ' FROM ' || privilege.role
                     ELSE 'GRANT EXECUTE ON FUNCTION ' || item.signature || ' TO ' || privilege.role
                          || CASE WHEN privilege.is_grantable THEN ' WITH GRANT OPTION' ELSE '' END END;
    END LOOP;
END LOOP;

---- 8. Where a body has changed, make open connections read the indexes and partition keys that use it again.
--
-- Resetting an option that does not exist changes nothing else, and its lock stops no read or write. A
-- partitioned index has no options, so it is renamed and renamed back, which takes the same lock.

PERFORM set_config('lock_timeout', '2s', true);
FOR item IN
    WITH RECURSIVE changed AS (
        SELECT oid, proname FROM pg_proc
        WHERE oid = ANY (earlier) AND CASE WHEN prolang = sql_language THEN pg_get_functiondef(oid) <> ALL (earlier_definitions) END
        UNION
        -- A function that calls one of those is inlined with it. It may be a user's.
        SELECT caller.oid, caller.proname FROM changed, pg_proc AS caller
        WHERE caller.prolang = sql_language AND caller.provolatile = 'i'
          AND (strpos(caller.prosrc, changed.proname) > 0 OR EXISTS (
              SELECT FROM pg_depend WHERE classid = caller.tableoid AND objid = caller.oid AND refobjid = changed.oid))
    )
    SELECT pg_describe_object(c.tableoid, c.oid, 0) AS description,
           CASE relkind WHEN 'p' THEN 'ALTER TABLE ' || name || ' RESET (luhn_ext)'
                        WHEN 'i' THEN 'ALTER INDEX ' || name || ' RESET (luhn_ext)'
                        ELSE 'ALTER INDEX ' || name || ' RENAME TO ' || spare_name || '; ALTER INDEX ' || schema
                             || '.' || spare_name || ' RENAME TO ' || quote_ident(relname) END AS cure,
           -- Each lock is held to the end, and other sessions need room for theirs.
           row_number() OVER (ORDER BY relkind = 'i', c.oid) * 4 <= CAST(current_setting('max_connections') AS bigint)
               * CAST(current_setting('max_locks_per_transaction') AS bigint) AS has_room
    FROM pg_class AS c, CAST(CAST(relnamespace AS regnamespace) AS text) AS schema, concat(schema, '.', quote_ident(relname)) AS name
    WHERE relkind IN ('i', 'I', 'p') AND c.oid IN (
        SELECT objid FROM pg_depend JOIN changed ON changed.oid = refobjid
        WHERE classid = CAST('pg_class' AS regclass) AND objsubid = 0 AND refclassid = CAST('pg_proc' AS regclass))
LOOP
    BEGIN
        IF NOT item.has_room THEN
            RAISE 'too many locks for one transaction';
        END IF;
        EXECUTE item.cure;
        cures = cures || item.cure;
    EXCEPTION WHEN OTHERS THEN
        RAISE WARNING USING MESSAGE = 'connections that are open now cannot use the expression of ' || item.description,
            DETAIL = 'They hold it with the old Luhn functions inlined, and could not be told so (' || SQLERRM || ').',
            HINT = 'Reconnect them, or have its owner run ' || item.cure || ';';
    END;
END LOOP;
PERFORM set_config('lock_timeout', callers_lock_timeout, true);

-- A connection does not read an index again while it has it open, and only a lock that stops traffic would rule that out.
IF cures IS NOT NULL AND EXISTS (SELECT FROM pg_stat_activity WHERE datname = current_database() AND pid <> pg_backend_pid()) THEN
    RAISE WARNING USING MESSAGE = 'a connection that is in the middle of a statement can keep the old Luhn functions in an index',
        DETAIL = 'It then does not use that index, and ON CONFLICT on it fails. The cure may be repeated, and stops no read or write.',
        HINT = 'Once those statements have ended, run ' || array_to_string(cures, '; ') || ';';
END IF;

---- 9. Check the answers, in case something changed this file on its way to the server.

IF (luhn_check_digit('7992739871') = 3
    AND luhn_append('0374') = '03749'
    AND luhn_append('4111 1111-1111 111') = '4111111111111111'
    AND luhn_append(chr(9) || '37' || chr(160) || chr(8211) || '4' || chr(10)) = '3749'
    AND luhn_append(CAST(620550000000000000 AS bigint)) = '6205500000000000004'
    AND luhn_append(374.0) = '3749'
    AND luhn_append(CAST(374 AS real)) = '3749'
    AND luhn_append(CAST(374 AS double precision)) = '3749'
    AND luhn_valid('5555555555554444') AND NOT luhn_valid('5555555555554445')
    AND luhn_valid('4111 1111 1111 1111') AND NOT luhn_valid('4111 1111 1111 1112')
    AND luhn_valid(' 3749 ') AND NOT luhn_valid('37x49') AND NOT luhn_valid('-18') AND NOT luhn_valid('0')
    AND luhn_valid(3749) AND NOT luhn_valid(-18) AND NOT luhn_valid(1.8)) IS NOT TRUE
THEN
    RAISE data_corrupted USING MESSAGE = 'the portable Luhn functions gave a wrong answer, so nothing was installed',
        HINT = 'Something changed the file on its way to the server. Send it unchanged, with no parameters.';
END IF;

PERFORM set_config('jit', callers_jit, true);

END
$install$;
