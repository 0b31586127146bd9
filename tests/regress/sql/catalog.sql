SELECT proname AS function, pg_get_function_arguments(oid) AS arguments, pg_get_function_result(oid) AS result,
       prosrc AS c_symbol
FROM pg_proc WHERE proname LIKE 'luhn%' ORDER BY oid::regprocedure::text COLLATE "C";

SELECT lanname AS language, CASE provolatile WHEN 'i' THEN 'immutable' WHEN 's' THEN 'stable' END AS volatility,
       proisstrict AS strict, proparallel = 's' AS parallel_safe, proretset AS returns_set,
       obj_description(p.oid) <> '' AS has_comment, count(*) AS functions
FROM pg_proc AS p JOIN pg_language AS l ON l.oid = prolang WHERE proname LIKE 'luhn%'
GROUP BY 1, 2, 3, 4, 5, 6 ORDER BY 2, 3;

-- The extension holds only functions.
SELECT classid::regclass AS catalog, count(*) AS objects FROM pg_depend
WHERE deptype = 'e' AND refobjid = (SELECT oid FROM pg_extension WHERE extname = 'luhn_ext') GROUP BY 1;

SELECT DISTINCT trusted, relocatable FROM pg_available_extension_versions WHERE name = 'luhn_ext';

-- A database owner who is no superuser can create it.
\set home :DBNAME
CREATE ROLE regress_owner;
CREATE DATABASE regress_owned OWNER regress_owner;
\connect regress_owned
SET SESSION AUTHORIZATION regress_owner;
CREATE EXTENSION luhn_ext;
SELECT current_setting('is_superuser') AS is_superuser, luhn_append(374);
DROP EXTENSION luhn_ext;
\connect :home
DROP DATABASE regress_owned;
DROP ROLE regress_owner;
