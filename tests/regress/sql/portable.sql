\pset format unaligned
\pset tuples_only on
\set home :DBNAME
\set portable `cat ../../sql/portable.sql`
\set ECHO none
\set VERBOSITY terse
\echo It refuses where the extension is installed, and in another encoding.
:portable
CREATE DATABASE regress_portable TEMPLATE template0 ENCODING 'LATIN1' LOCALE 'C';
\connect regress_portable
:portable
\connect :home
DROP DATABASE regress_portable;

\echo An owner who is no superuser can run it twice, in any schema.
CREATE ROLE regress_owner;
CREATE DATABASE regress_portable OWNER regress_owner TEMPLATE template0 ENCODING 'UTF8' LOCALE 'C';
\connect regress_portable
SET SESSION AUTHORIZATION regress_owner;
CREATE SCHEMA "Odd %s 'schema'";
SET search_path = "Odd %s 'schema'";
:portable
SET standard_conforming_strings = off;
:portable
RESET standard_conforming_strings;
\set ECHO all
SET search_path = '';
CREATE EXTENSION luhn_ext SCHEMA public;
-- Each function has a twin in the extension, with the same arguments, result and flags.
SELECT count(*), count(native.oid)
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
-- How many values there are, how many are valid, how many raise, and on how many the two differ.
CREATE FUNCTION pg_temp.compare(samples anyarray) RETURNS text LANGUAGE sql AS $$
    SELECT concat_ws(' ', pg_typeof(samples), count(*), count(*) FILTER (WHERE native LIKE '%true'),
                     count(*) FILTER (WHERE native ~ '^ \w{5} '), count(*) FILTER (WHERE native <> ours))
    FROM unnest(samples) AS v, pg_temp.answers('public', v) AS native, pg_temp.answers('Odd %s ''schema''', v) AS ours
$$;
-- Seeded by the hash, so the same on every run.
CREATE TEMP TABLE seeds AS SELECT g, abs(hashint8extended(g, 0)) >> (g % 64) AS n FROM generate_series(1, 600) AS g;
CREATE TEMP TABLE extras AS
SELECT unnest(ARRAY['', '', ' ', '-', ' - ', E'\t', E'\r\n', '.', '+', 'a', 'F', 'x', '_', E'\\', U&'\00A0', U&'\2013',
                    U&'\FEFF', U&'\FF15', '0', '99999999999999999']) AS extra;
SELECT pg_temp.compare(array_agg(overlay(n::text PLACING extra FROM 1 + g % 23 FOR 0))) FROM seeds, extras WHERE g <= 150;
SELECT pg_temp.compare(ARRAY[NULL, '', ' ', '0', '00', '-', repeat('9', 16), repeat('9', 17), repeat('9', 1048575),
                             repeat('0', 1048576), repeat('0', 1048577), repeat('0', 1048574) || chr(160), repeat('x', 1048576)]);
SELECT pg_temp.compare(array_agg((n % 32768 - 100)::smallint) || '{NULL,0,9,10,32767,-32768}') FROM seeds;
SELECT pg_temp.compare(array_agg((n % 2147483648 - 100)::integer) || '{NULL,0,9,10,2147483647,-2147483648}') FROM seeds;
SELECT pg_temp.compare(array_agg(n - 100) || '{NULL,0,9999999999999999,10000000000000000,9223372036854775807}') FROM seeds;
SELECT pg_temp.compare(array_agg(n * (ARRAY[1, 1.000, 0.5, -1, 1e20])[1 + g % 5]) || '{NULL,0,0.0,NaN,1e-300,1e3000}') FROM seeds;
SELECT pg_temp.compare(array_agg(n * (ARRAY[1, 1, 0.5, -1, 0.125]::float8[])[1 + g % 5])
                       || '{NULL,0,-0,NaN,Infinity,-Infinity,9007199254740991,9007199254740992,1e300,1e-300}') FROM seeds;
-- A numeric can be infinite from PostgreSQL 14 on. Before that, NaN stands in.
SELECT pg_temp.compare(CASE WHEN current_setting('server_version_num')::integer >= 140000
                            THEN '{Infinity,-Infinity}' ELSE '{NaN,NaN}' END::numeric[]);
-- Every character that either could take for a separator: before, between and after digits.
SELECT count(*) FILTER (WHERE public.luhn_valid(v)), count(*) FILTER (WHERE public.luhn_valid(v) <> "Odd %s 'schema'".luhn_valid(v))
FROM (SELECT generate_series(1, 12300) UNION ALL SELECT generate_series(65000, 65535)) AS codes(code),
     unnest(ARRAY[chr(code) || '18', '1' || chr(code) || '8', '18' || chr(code)]) AS v;
\connect :home
DROP DATABASE regress_portable;
DROP ROLE regress_owner;
