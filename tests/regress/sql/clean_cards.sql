-- sql/clean_cards.sql: how it installs its two wrappers. cleaning.sql has what they do.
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
\echo It refuses one that has not been updated:
CREATE EXTENSION luhn_ext SCHEMA "Luhn's $$ %s" VERSION '0.3.0';
:file
ALTER EXTENSION luhn_ext UPDATE;

\echo It refuses to replace a function that is not its own, or to make calls of one ambiguous:
CREATE FUNCTION luhn_clean_json(value jsonb, keep text) RETURNS jsonb LANGUAGE sql AS 'SELECT value';
:file
DROP FUNCTION luhn_clean_json;
CREATE FUNCTION luhn_clean_text(body text) RETURNS text LANGUAGE sql AS 'SELECT body';
:file
DROP FUNCTION luhn_clean_text;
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

SELECT support.luhn_clean_text(body => 'ORD-4111111111111111, 4111111111111111', keep => 'ORD-[0-9]+'),
       support.luhn_clean_json(value => '[4111111111111111]');
\echo The planner inlines them:
EXPLAIN (VERBOSE) SELECT support.luhn_clean_text(current_user) \g | grep -o luhn_clean_cards

\echo It refuses to make writes fail for a role that may not call the new function:
RESET SESSION AUTHORIZATION;
REVOKE EXECUTE ON FUNCTION "Luhn's $$ %s".luhn_clean_cards(jsonb, text) FROM PUBLIC;
SET search_path = support;
:file

\connect :home
DROP DATABASE regress_clean;
DROP ROLE regress_cleaner;
