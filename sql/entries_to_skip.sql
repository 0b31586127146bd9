-- Prints what a move between portable.sql and the extension must not restore: the old set of Luhn functions, with
-- their grants and comments. Each line is the part of a line of pg_restore --list that names one entry exactly.
--
--     psql -XqAt -v schema=public -f entries_to_skip.sql DATABASE
--
-- Add -v also=pg_tle to leave that extension behind too, with its schema and the scripts that it holds. Add
-- -v present=pg_tle instead if the new database has it already. This changes nothing. docs/hosted.md has the moves.

\set ON_ERROR_STOP on
\if :{?also}
\else
    \set also ''
\endif
\if :{?present}
\else
    \set present ''
\endif
SET search_path = '';
SET luhn_move.schema = :'schema';

DO $$
DECLARE
    home constant text := quote_ident(current_setting('luhn_move.schema'));
    extension_home constant text := (SELECT extnamespace::regnamespace::text FROM pg_extension WHERE extname = 'luhn_ext');
    cleaner constant text := (SELECT min(oid::regprocedure::text) FROM pg_proc
                              WHERE extension_home IS NOT NULL AND prosrc ~ '\mluhn_clean_cards\M');
BEGIN
    IF extension_home <> home THEN
        RAISE 'the extension luhn_ext is in the schema %, not in %', extension_home, home;
    ELSIF extension_home IS NULL AND to_regprocedure(home || '.luhn_portable_sum(text)') IS NULL THEN
        RAISE 'the schema % has neither the extension luhn_ext nor the functions of portable.sql', home;
    ELSIF cleaner IS NOT NULL THEN
        -- They would restore, and then fail each write that their triggers see.
        RAISE 'functions that call luhn_clean_cards, such as %, need the native extension', cleaner
            USING HINT = 'Drop them and the triggers that call them, or keep the extension.';
    END IF;
END $$;

WITH extensions AS (
    SELECT tableoid, oid, extname, extnamespace FROM pg_extension WHERE extname IN ('luhn_ext', :'also', :'present')
), schemas AS (
    -- pg_tle makes a schema for itself, which is not one of its members.
    SELECT n.tableoid, n.oid, nspname FROM extensions JOIN pg_namespace AS n ON n.oid = extnamespace WHERE extname = 'pg_tle'
), members AS (
    SELECT classid, objid, extname FROM pg_depend JOIN extensions ON (refclassid, refobjid) = (extensions.tableoid, extensions.oid)
    WHERE deptype = 'e'
), pasted AS (
    -- The functions of portable.sql, by the list in its step 1.
    SELECT p.tableoid, p.oid FROM (VALUES
        ('luhn_check_digit luhn_append luhn_valid', 'text int2 int4 int8 numeric float4 float8', 'luhn_portable_sum(_of|)[(]'),
        ('luhn_portable_digits', 'text,bool numeric,bool float4,bool float8,bool', 'Luhn input'),
        ('luhn_portable_hex', 'text', 'bit varying'),
        ('luhn_portable_quick_sum', 'text,bool', 'luhn_portable_hex[(]'),
        ('luhn_portable_sum', 'text', 'octet_length[(]digits[)] >= 2'),
        ('luhn_portable_sum_of', 'text,bool int8,bool numeric,bool float4,bool float8,bool', 'luhn_portable_digits[(]')
    ) AS families(names, forms, mark), unnest(string_to_array(names, ' ')) AS name, unnest(string_to_array(forms, ' ')) AS form,
    pg_proc AS p
    WHERE p.oid = to_regprocedure(format('%I.%s(%s)', :'schema', name, form))
      AND CASE WHEN prokind = 'f' THEN pg_get_functiondef(p.oid) ~ mark END
), functions AS (
    TABLE pasted
    UNION ALL
    -- Nor are the functions in which pg_tle keeps the files of an extension, such as pgtle."luhn_ext.control"().
    SELECT p.tableoid, p.oid FROM pg_proc AS p JOIN pg_extension ON extnamespace = pronamespace AND extname = 'pg_tle'
    WHERE proname ~ ('^' || CASE :'also' WHEN 'pg_tle' THEN '.+' ELSE 'luhn_ext' END || '([.]control|--.+[.]sql)$') AND pronargs = 0
), labelled AS (
    -- A grant or a comment has no OID in the list, but the schema and this label of its object.
    SELECT '-' AS schema, format('EXTENSION %I', extname) AS label FROM extensions
    UNION ALL
    SELECT '-', format('SCHEMA %I', nspname) FROM schemas
    UNION ALL
    SELECT nspname, format('FUNCTION %I(%s)', proname, pg_get_function_identity_arguments(p.oid))
    FROM pg_proc AS p JOIN pg_namespace AS n ON n.oid = pronamespace
    WHERE (p.tableoid, p.oid) IN (SELECT classid, objid FROM members UNION TABLE functions)
    UNION ALL
    SELECT nspname, format('TABLE %I', relname)
    FROM pg_class AS c JOIN pg_namespace AS n ON n.oid = relnamespace WHERE (c.tableoid, c.oid) IN (SELECT classid, objid FROM members)
)
SELECT format('; %s %s EXTENSION ', tableoid, oid) FROM extensions
UNION ALL SELECT format('; %s %s SCHEMA ', tableoid, oid) FROM schemas
UNION ALL SELECT format('; %s %s FUNCTION ', tableoid, oid) FROM functions
UNION ALL SELECT format('; 0 %s TABLE DATA ', objid) FROM members WHERE classid = 'pg_class'::regclass AND extname <> :'present'
UNION ALL SELECT format('; 0 0 %s %s %s ', sort, schema, label) FROM labelled, unnest('{ACL,COMMENT,SECURITY LABEL}'::text[]) AS sort;
