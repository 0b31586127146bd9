\set home :DBNAME
\set ECHO none
\set portable `cat ../../sql/portable.sql`
\set SHOW_CONTEXT never
SELECT :'portable' ~ '[?%:@{}]|[$][0-9(<[/]' AS has_what_a_driver_takes_for_a_placeholder;

\echo It refuses a database that has the extension:
:portable

\echo It refuses a database in another encoding:
CREATE DATABASE regress_portable TEMPLATE template0 ENCODING 'LATIN1' LOCALE 'C';
\connect regress_portable
:portable
\connect :home
DROP DATABASE regress_portable;

CREATE ROLE regress_owner;
CREATE DATABASE regress_portable OWNER regress_owner TEMPLATE template0 ENCODING 'UTF8' LOCALE 'C';
\connect regress_portable
SET SESSION AUTHORIZATION regress_owner;
CREATE SCHEMA "Odd %s 'schema'";
SET search_path = "Odd %s 'schema'";

\echo It refuses to replace a function that is not its own:
CREATE FUNCTION luhn_valid(number text) RETURNS boolean LANGUAGE sql IMMUTABLE AS 'SELECT true';
:portable
DROP FUNCTION luhn_valid;
\echo Also if the argument has another name:
CREATE FUNCTION luhn_append(n bigint) RETURNS bigint LANGUAGE plpgsql AS 'BEGIN RETURN n; END';
:portable
DROP FUNCTION luhn_append;

\echo It refuses to install wrong answers:
SELECT replace(:'portable', $$'-', ''$$, $$'-', '0'$$) \gexec
SELECT count(*) AS functions_left_behind FROM pg_proc WHERE proname LIKE 'luhn%';

\echo An owner who is no superuser can run it twice, in any schema, beside an overload of its own:
CREATE FUNCTION luhn_valid(numbers text[]) RETURNS boolean LANGUAGE sql AS 'SELECT true';
:portable
-- The second time this setting is off, except on PostgreSQL 19, which does not allow that.
SELECT current_setting('server_version_num')::integer >= 190000 AS is_19 \gset
SET standard_conforming_strings = :'is_19';
:portable
RESET standard_conforming_strings;
SELECT prosrc AS body_of_that_overload FROM pg_proc WHERE oid = 'luhn_valid(text[])'::regprocedure;
DROP FUNCTION luhn_valid(text[]);
\set ECHO all
SET search_path = '';
CREATE EXTENSION luhn_ext SCHEMA public;

-- Each function has a twin in the extension, with the same arguments, result and flags.
SELECT count(*) AS functions, count(native.oid) AS with_a_twin
FROM pg_proc AS ours LEFT JOIN pg_proc AS native ON native.pronamespace = 'public'::regnamespace
    AND (native.proname, native.proargtypes, native.proargnames, native.prorettype, native.provolatile, native.proparallel)
      = (ours.proname, ours.proargtypes, ours.proargnames, ours.prorettype, ours.provolatile, ours.proparallel)
WHERE ours.pronamespace = $$"Odd %s 'schema'"$$::regnamespace AND ours.proname NOT LIKE 'luhn_portable%';

-- The answers of the three functions in one schema, or the SQLSTATEs. No error may hold a digit.
CREATE FUNCTION pg_temp.answers(schema text, value anyelement) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    name text; answer text; answers text := ''; detail text; hint text;
BEGIN
    FOREACH name IN ARRAY '{luhn_check_digit,luhn_append,luhn_valid}'::text[] LOOP
        BEGIN
            -- The subquery keeps the value from being a constant, so that the function is inlined.
            EXECUTE format('SELECT %I.%s(v)::text FROM (SELECT $1 AS v OFFSET 0) AS s', schema, name) INTO answer USING value;
        EXCEPTION WHEN data_exception OR program_limit_exceeded THEN
            GET STACKED DIAGNOSTICS detail = PG_EXCEPTION_DETAIL, hint = PG_EXCEPTION_HINT;
            ASSERT schema = 'public' OR SQLERRM || detail || hint !~ '[0-9]';
            answer := SQLSTATE;
        END;
        answers := answers || ' ' || coalesce(answer, 'NULL');
    END LOOP;
    RETURN answers;
END $$;

CREATE TYPE pg_temp.counts AS (tried bigint, valid bigint, raising bigint, different bigint);
CREATE FUNCTION pg_temp.compare(samples anyarray) RETURNS pg_temp.counts LANGUAGE sql AS $$
    SELECT count(*), count(*) FILTER (WHERE native LIKE '%true'), count(*) FILTER (WHERE native ~ '^ \w{5} '),
           count(*) FILTER (WHERE native <> ours)
    FROM unnest(samples) AS v, pg_temp.answers('public', v) AS native, pg_temp.answers('Odd %s ''schema''', v) AS ours
$$;

-- These come from a hash, and so are the same on every run.
CREATE TEMP TABLE seeds AS SELECT g, abs(hashint8extended(g, 0)) >> (g % 64) AS n FROM generate_series(1, 600) AS g;
CREATE TEMP TABLE extras AS
SELECT unnest(ARRAY['', '', ' ', '-', ' - ', E'\t', E'\r\n', '.', '+', 'a', 'F', 'x', '_', E'\\', U&'\00A0', U&'\2013',
                    U&'\FEFF', U&'\FF15', '0', '99999999999999999']) AS extra;

WITH results(label, counts) AS MATERIALIZED (VALUES
    ('text with extras', (SELECT pg_temp.compare(array_agg(overlay(n::text PLACING extra FROM 1 + g % 23 FOR 0)))
                          FROM seeds, extras WHERE g <= 150)),
    ('text of every length', (SELECT pg_temp.compare(array_agg(public.luhn_append(left(repeat(n::text, 70), g % 70 + 1)))) FROM seeds)),
    ('text at the limits', pg_temp.compare(ARRAY[
        NULL, '', ' ', '0', '00', '-', '0 0', repeat('9', 16), repeat('9', 17), repeat('9', 1048575), repeat('0', 1048576),
        repeat('0', 1048577), repeat('0', 1048574) || chr(160), repeat('x', 1048576)])),
    ('smallint', (SELECT pg_temp.compare(array_agg((n % 32768 - 100)::smallint) || '{NULL,0,9,10,32767,-32768}') FROM seeds)),
    ('integer', (SELECT pg_temp.compare(array_agg((n % 2147483648 - 100)::integer) || '{NULL,0,9,10,2147483647,-2147483648}') FROM seeds)),
    ('bigint', (SELECT pg_temp.compare(array_agg(n - 100) || '{NULL,0,9999999999999999,10000000000000000,9223372036854775807}') FROM seeds)),
    ('numeric', (SELECT pg_temp.compare(array_agg(n * (ARRAY[1, 1.000, 0.5, -1, 1e20])[1 + g % 5])
                                        || '{NULL,0,0.0,NaN,1e-300,1e3000}') FROM seeds)),
    -- A numeric can be infinite from PostgreSQL 14 on. Before that, NaN stands in.
    ('infinite numeric', pg_temp.compare(CASE WHEN current_setting('server_version_num')::integer >= 140000
                                              THEN '{Infinity,-Infinity}' ELSE '{NaN,NaN}' END::numeric[])),
    ('real', (SELECT pg_temp.compare(array_agg((n % 20000000 * (ARRAY[1, 1, 0.5, -1, 0.125])[1 + g % 5])::real)
                                     || '{NULL,0,-0,NaN,Infinity,-Infinity,16777215,16777216,1e30,1e-30}') FROM seeds)),
    ('double precision', (SELECT pg_temp.compare(array_agg(n * (ARRAY[1, 1, 0.5, -1, 0.125]::float8[])[1 + g % 5])
                              || '{NULL,0,-0,NaN,Infinity,-Infinity,9007199254740991,9007199254740992,1e300,1e-300}') FROM seeds))
)
SELECT label, (counts).* FROM results;

-- Every character that either could take for a separator: before, between and after digits.
SELECT count(*) FILTER (WHERE public.luhn_valid(v)) AS valid,
       count(*) FILTER (WHERE public.luhn_valid(v) <> "Odd %s 'schema'".luhn_valid(v)) AS different
FROM (SELECT generate_series(1, 12300) UNION ALL SELECT generate_series(65000, 65535)) AS codes(code),
     unnest(ARRAY[chr(code) || '18', '1' || chr(code) || '8', '18' || chr(code)]) AS v;
\connect :home
DROP DATABASE regress_portable;
DROP ROLE regress_owner;
