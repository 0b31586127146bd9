-- A shop's database for tests/guide/guide.py, with the names of docs/cards-in-text.md. tests/guide/shop.py makes its rows.
ALTER DEFAULT PRIVILEGES GRANT SELECT, INSERT, UPDATE ON TABLES TO writers;
ALTER DEFAULT PRIVILEGES REVOKE EXECUTE ON FUNCTIONS FROM PUBLIC;

CREATE TABLE support.customers (id integer PRIMARY KEY, changes integer DEFAULT 0);
INSERT INTO support.customers SELECT generate_series(0, 19);

---- Tickets have a column of each type that the script takes. Their payload is JSON as text.

CREATE DOMAIN support.line AS varchar(400);
CREATE TABLE support.tickets (
    id integer PRIMARY KEY, customer integer REFERENCES support.customers, order_no bigint,
    subject support.line, body text, extra jsonb, payload text, raw json, words tsvector
) PARTITION BY HASH (id);
CREATE TABLE support.tickets_0 PARTITION OF support.tickets FOR VALUES WITH (MODULUS 2, REMAINDER 0);

-- This partition has its columns in another order, and a dropped one.
CREATE TABLE support.tickets_1 (dropped text, LIKE support.tickets);
ALTER TABLE support.tickets_1 DROP dropped, DROP extra;
ALTER TABLE support.tickets_1 ADD extra jsonb;
ALTER TABLE support.tickets ATTACH PARTITION support.tickets_1 FOR VALUES WITH (MODULUS 2, REMAINDER 1);

-- This computes the words again only if the body is in a statement's SET list.
CREATE TRIGGER fill_words BEFORE INSERT OR UPDATE ON support.tickets
FOR EACH ROW EXECUTE FUNCTION tsvector_update_trigger(words, 'pg_catalog.english', body);

---- Each write copies the ticket to the audit table, and then locks its customer.

CREATE TABLE support.audit (table_name text, old_row jsonb, new_row jsonb);
-- Another table has a column with the name of the tsvector.
INSERT INTO support.audit VALUES ('glossary', '{"words": "old"}', '{"words": "new"}');
CREATE FUNCTION support.audit() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    INSERT INTO support.audit VALUES ('tickets', to_jsonb(OLD), to_jsonb(NEW));
    UPDATE support.customers SET changes = changes + 1 WHERE id = NEW.customer;
    RETURN NEW;
END $$;
CREATE TRIGGER audit BEFORE INSERT ON support.tickets FOR EACH ROW EXECUTE FUNCTION support.audit();
CREATE CONSTRAINT TRIGGER history AFTER UPDATE ON support.tickets INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION support.audit();

---- The script must refuse these two columns.

CREATE TABLE support.jobs (token text UNIQUE, pan bigint);
