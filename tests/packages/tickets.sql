-- A trigger, a view and a grant that depend on the cleaning functions of a release, for tests/packages/upgrade.sh.
-- The psql variables clean_text and clean_json name those functions, in the schema support.
CREATE TABLE tickets (body text, extra jsonb);
SELECT format($function$
    CREATE FUNCTION clean_ticket() RETURNS trigger LANGUAGE plpgsql AS $$
    BEGIN
        NEW.body := support.%s(NEW.body);
        NEW.extra := support.%s(NEW.extra);
        RETURN NEW;
    END $$ $function$, :'clean_text', :'clean_json') \gexec
CREATE TRIGGER clean BEFORE INSERT ON tickets FOR EACH ROW EXECUTE FUNCTION clean_ticket();
CREATE VIEW cleaned AS SELECT support.:clean_text('4111111111111111');
GRANT EXECUTE ON FUNCTION support.:clean_text TO pg_monitor;
