-- A stand-in for pg_tle, as the script of an extension. It has what docs/hosted.md relies on, and is as strict:
--
-- - Only a superuser can create it, and only a member of pgtle_admin can register a script.
-- - It refuses a NULL script and a version that it has already, but takes an empty script.
-- - A script is a function in the schema pgtle that belongs to its caller and to no extension, so dumps hold it.
-- - An extension exists only in a database that has those functions. A dump puts them first only for the version
--   that was created, or that set_default_version has named.
--
-- The real one hooks into CREATE EXTENSION. Here an event trigger writes those functions to files in FOLDER,
-- and the installation has links to them.

DO $$ BEGIN CREATE ROLE pgtle_admin; EXCEPTION WHEN duplicate_object THEN NULL; END $$;
GRANT USAGE ON SCHEMA pgtle TO PUBLIC;
GRANT CREATE ON SCHEMA pgtle TO pgtle_admin;
CREATE TABLE pgtle.feature_info (feature text);
GRANT SELECT ON pgtle.feature_info TO PUBLIC;
GRANT INSERT ON pgtle.feature_info TO pgtle_admin;
SELECT pg_extension_config_dump('pgtle.feature_info', '');

CREATE FUNCTION pgtle.store(file text, content text) RETURNS boolean LANGUAGE plpgsql AS $$
BEGIN
    IF content IS NULL THEN
        RAISE null_value_not_allowed USING MESSAGE = '"ext" is a required argument';
    END IF;
    EXECUTE format('CREATE %s FUNCTION pgtle.%I() RETURNS text LANGUAGE sql AS %L',
                   CASE WHEN file LIKE '%.control' THEN 'OR REPLACE' END, file, 'SELECT ' || quote_literal(content));
    RETURN true;
END $$;

CREATE FUNCTION pgtle.store_control(name text, version text) RETURNS boolean LANGUAGE sql AS $$
    SELECT pgtle.store(name || '.control', format(E'default_version = %L\nsuperuser = false\nrequires = pg_tle', version)) $$;

-- Makes each extension depend on its control file, and on the script of its default version.
CREATE FUNCTION pgtle.record_dependencies() RETURNS void LANGUAGE sql SECURITY DEFINER AS $$
    INSERT INTO pg_depend
    SELECT e.tableoid, e.oid, 0, p.tableoid, p.oid, 0, 'n'
    FROM pg_extension AS e JOIN pg_proc AS control ON control.proname = extname || '.control', pg_proc AS p
    WHERE p.proname IN (control.proname, format('%s--%s.sql', extname, substring(control.prosrc FROM '[0-9][0-9.]*'))) $$;

CREATE FUNCTION pgtle.install_extension(name text, version text, description text, ext text) RETURNS boolean LANGUAGE sql AS $$
    SELECT pgtle.store(format('%s--%s.sql', name, version), ext);
    SELECT pgtle.store_control(name, version) $$;

CREATE FUNCTION pgtle.install_update_path(name text, fromvers text, tovers text, ext text) RETURNS boolean LANGUAGE sql AS $$
    SELECT pgtle.store(format('%s--%s--%s.sql', name, fromvers, tovers), ext) $$;

CREATE FUNCTION pgtle.set_default_version(name text, version text) RETURNS boolean LANGUAGE sql AS $$
    SELECT format('pgtle."%s--%s.sql"', name, version)::regproc, pgtle.store_control(name, version);
    SELECT pgtle.record_dependencies();
    SELECT true $$;

REVOKE EXECUTE ON ALL FUNCTIONS IN SCHEMA pgtle FROM PUBLIC;
GRANT EXECUTE ON ALL FUNCTIONS IN SCHEMA pgtle TO pgtle_admin;

CREATE FUNCTION pgtle.show_files() RETURNS event_trigger LANGUAGE plpgsql SECURITY DEFINER AS $$
DECLARE
    file text;
    content text;
    object oid;
BEGIN
    FOR file IN SELECT proname FROM pg_proc WHERE pronamespace = 'pgtle'::regnamespace AND proname LIKE '%.%' LOOP
        EXECUTE format('SELECT pgtle.%I()', file) INTO content;
        object := lo_from_bytea(0, convert_to(content, 'UTF8'));
        PERFORM lo_export(object, 'FOLDER/' || file);
        PERFORM lo_unlink(object);
    END LOOP;
END $$;

CREATE FUNCTION pgtle.hide_files() RETURNS event_trigger LANGUAGE plpgsql SECURITY DEFINER AS $$
BEGIN
    COPY (SELECT WHERE false) TO PROGRAM 'rm -f FOLDER/*';
    IF TG_EVENT = 'ddl_command_end' AND TG_TAG = 'CREATE EXTENSION' THEN
        PERFORM pgtle.record_dependencies();
    END IF;
END $$;

-- They fire in the order of their names.
CREATE EVENT TRIGGER pgtle_1 ON ddl_command_start WHEN TAG IN ('CREATE EXTENSION', 'ALTER EXTENSION') EXECUTE FUNCTION pgtle.hide_files();
CREATE EVENT TRIGGER pgtle_2 ON ddl_command_start WHEN TAG IN ('CREATE EXTENSION', 'ALTER EXTENSION') EXECUTE FUNCTION pgtle.show_files();
CREATE EVENT TRIGGER pgtle_3 ON ddl_command_end WHEN TAG IN ('CREATE EXTENSION', 'ALTER EXTENSION') EXECUTE FUNCTION pgtle.hide_files();
