-- luhn_clean_text and luhn_clean_json, two other names for the extension's function luhn_clean_cards.
--
-- Only SQL that calls those names needs this file. Run it whole in any SQL console, in a database that has the native
-- extension luhn_ext. It needs no superuser, and may be run again. It creates or replaces the two functions in the first
-- schema of search_path. It is one statement, so it does all of that or nothing.
--
-- Like portable.sql, the file has no character that a driver could take for a placeholder.

DO $install$
DECLARE
    home constant text = quote_ident(current_schema());
    extension constant text = (
        SELECT CAST(CAST(extnamespace AS regnamespace) AS text) FROM pg_extension JOIN pg_proc ON pronamespace = extnamespace
        WHERE extname = 'luhn_ext' AND proname = 'luhn_clean_cards' AND prosrc = 'luhn_clean_cards_text_wrapper');
    -- A function is from this file if its body has this line. It must never change.
    stamp constant text = '-- From clean_cards.sql of luhn_ext. Running that file again replaces this function.';
    item record;
    own regprocedure;
    other text;
BEGIN

IF extension IS NULL THEN
    RAISE object_not_in_prerequisite_state USING
        MESSAGE = 'the cleaning functions need the native extension luhn_ext, version 0.4.0 or later, so nothing was changed',
        HINT = 'Run CREATE EXTENSION luhn_ext, or ALTER EXTENSION luhn_ext UPDATE. The functions of portable.sql cannot find cards.';
ELSIF home IS NULL THEN
    RAISE invalid_schema_name USING MESSAGE = 'search_path names no schema for the cleaning functions';
END IF;

FOR item IN
    SELECT * FROM (VALUES ('luhn_clean_text', 'body', 'text'), ('luhn_clean_json', 'value', 'jsonb')) AS functions(name, argument, type)
LOOP
    own = to_regprocedure(home || '.' || item.name || '(' || item.type || ', text)');

    -- Never replace a function of someone else's, or make calls of it ambiguous.
    FOR other IN
        SELECT CAST(CAST(oid AS regprocedure) AS text) FROM pg_proc
        WHERE pronamespace = to_regnamespace(home) AND proname = item.name
          AND CASE WHEN oid = own THEN strpos(prosrc, stamp) = 0
                   -- It could be called with the same one or two arguments as ours.
                   ELSE proargtypes[0] = to_regtype(item.type) AND (pronargs - pronargdefaults <= 1
                        OR pronargs - pronargdefaults = 2 AND proargtypes[1] = to_regtype('text')) END
    LOOP
        RAISE duplicate_function USING MESSAGE = 'schema ' || home || ' has its own function ' || other,
            DETAIL = 'This file would replace it, or make calls of it ambiguous.',
            HINT = 'Create another schema, put it first in search_path, and run the file again.';
    END LOOP;

    -- Never make writes fail for a role that can clean today. Default privileges may have kept the new function from it.
    FOR other IN
        SELECT quote_ident(rolname) FROM pg_roles
        WHERE has_function_privilege(oid, own, 'EXECUTE')
          AND has_function_privilege(oid, extension || '.luhn_has_card(text, text)', 'EXECUTE')
          AND NOT has_function_privilege(oid, extension || '.luhn_clean_cards(' || item.type || ', text)', 'EXECUTE')
    LOOP
        RAISE insufficient_privilege USING MESSAGE = 'role ' || other || ' may call ' || own || ', but not luhn_clean_cards',
            HINT = 'Grant it EXECUTE on luhn_clean_cards(' || item.type || ', text), and run the file again.';
    END LOOP;

    -- The planner inlines the function, which STRICT or a search_path would prevent.
    EXECUTE CASE WHEN own IS NULL THEN 'CREATE' ELSE 'CREATE OR REPLACE' END || ' FUNCTION ' || home || '.' || item.name
        || '(' || item.argument || ' ' || item.type || ', keep text DEFAULT NULL) RETURNS ' || item.type
        || ' LANGUAGE sql STABLE PARALLEL SAFE AS '
        || quote_literal(stamp || chr(10) || 'SELECT ' || extension || '.luhn_clean_cards(' || item.argument || ', keep)');
END LOOP;

END
$install$;
