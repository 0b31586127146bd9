-- A user's objects that resemble ours, for tests/hosted/look_alikes.sh. All belong to the roles stranger and pgtle_admin.
-- The psql variable home names the schema of our functions.
SET search_path = '';
CREATE SCHEMA billing AUTHORIZATION stranger;
COMMENT ON SCHEMA billing IS 'mine';
GRANT USAGE ON SCHEMA billing TO other;
CREATE TABLE billing.pg_tle_notes AS SELECT 'mine' AS body;
ALTER TABLE billing.pg_tle_notes OWNER TO stranger;
CREATE TABLE billing.invoices (id integer PRIMARY KEY);
ALTER TABLE billing.invoices OWNER TO pgtle_admin;
CREATE TABLE :"home".luhn_portable_index ();
ALTER TABLE :"home".luhn_portable_index OWNER TO stranger;

-- Each name of ours, and a few like them, with arguments that we have and that we lack. In our schema they
-- leave out the signatures that are ours. A hash picks the rest, so they are the same on every run.
SELECT format('CREATE FUNCTION %s RETURNS boolean LANGUAGE sql %s %s AS %L', signature,
              (ARRAY['STABLE', 'VOLATILE', 'IMMUTABLE STRICT'])[1 + dice % 3],
              (ARRAY['SECURITY DEFINER', 'SECURITY INVOKER', 'SET search_path = billing'])[1 + dice / 3 % 3],
              (ARRAY['SELECT true', $$SELECT 'luhn_portable_sum(' > ''$$])[1 + dice / 9 % 2]),
       format('ALTER FUNCTION %s OWNER TO stranger', signature),
       CASE WHEN dice / 18 % 2 = 0 THEN format('REVOKE EXECUTE ON FUNCTION %s FROM PUBLIC', signature) END,
       CASE WHEN dice / 36 % 2 = 0 THEN format('GRANT EXECUTE ON FUNCTION %s TO other', signature) END,
       CASE WHEN dice / 72 % 2 = 0 THEN format('COMMENT ON FUNCTION %s IS ''mine''', signature) END
FROM unnest('{check_digit, append, valid, valid_as, valid_strict, explain, normalize, make, kinds, support, has_card, find_cards,
              redact_cards, portable_digits, portable_hex, portable_sum, portable_sum_of, portable_quick_sum, portable_probe,
              portable_mine, valid_of_mine, clean_cards}'::text[]) AS name,
     (VALUES ('', false), ('number uuid', false), ('number text, times integer', false), ('number text', true),
             ('value numeric, is_payload boolean', true)) AS forms(arguments, could_be_ours),
     unnest(ARRAY['billing', :'home']) AS schema,
     format('%I.luhn_%s(%s)', schema, name, arguments) AS signature, abs(hashtext(signature)) AS dice
WHERE schema = 'billing' OR NOT could_be_ours AND (name, arguments) <> ('kinds', '')
\gexec

CREATE VIEW billing.checked AS SELECT billing.luhn_valid(body) FROM billing.pg_tle_notes;
ALTER VIEW billing.checked OWNER TO stranger;
