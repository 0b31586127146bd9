-- A shop's database for tests/guide/guide.py, with the names of docs/cards-in-text.md. tests/guide/shop.py makes its rows.
CREATE EXTENSION luhn_ext;
CREATE EXTENSION hstore;
CREATE SCHEMA support;

---- Tickets have a column of each type that the guide names. Their audit table holds jsonb.

CREATE TABLE support.tickets (
    id integer PRIMARY KEY, body text, extra jsonb, order_no bigint,
    tags text[], events jsonb[], attributes hstore, letter xml, payload text, raw json, scan bytea, pan bigint,
    digest bytea, config text,
    snippet text, own_words tsvector, words tsvector GENERATED ALWAYS AS (to_tsvector('english', body)) STORED
) PARTITION BY HASH (id);
CREATE TABLE support.tickets_0 PARTITION OF support.tickets FOR VALUES WITH (MODULUS 2, REMAINDER 0);

-- This partition has its columns in another order, and a dropped one.
CREATE TABLE support.tickets_1 (dropped text, LIKE support.tickets INCLUDING GENERATED);
ALTER TABLE support.tickets_1 DROP dropped, DROP extra;
ALTER TABLE support.tickets_1 ADD extra jsonb;
ALTER TABLE support.tickets ATTACH PARTITION support.tickets_1 FOR VALUES WITH (MODULUS 2, REMAINDER 1);

CREATE TABLE support.audit (old_row jsonb, new_row jsonb);
CREATE FUNCTION support.audit() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    INSERT INTO support.audit VALUES (to_jsonb(OLD), to_jsonb(NEW));
    RETURN NEW;
END $$;
CREATE TRIGGER audit BEFORE INSERT ON support.tickets FOR EACH ROW EXECUTE FUNCTION support.audit();
CREATE TRIGGER history AFTER UPDATE ON support.tickets FOR EACH ROW EXECUTE FUNCTION support.audit();

-- The application writes a row from JSON, and computes snippet and own_words itself.
CREATE PROCEDURE support.write(ticket jsonb) LANGUAGE sql AS $$
    INSERT INTO support.tickets
    SELECT id, body, extra, order_no, tags, events,
           (SELECT hstore(array_agg(key), array_agg(value)) FROM jsonb_each_text(ticket -> 'attributes')),
           letter, payload, raw, scan, pan, digest, config, left(body, 40), to_tsvector('english', body)
    FROM jsonb_populate_record(NULL::support.tickets, ticket - 'attributes')
$$;

---- Notes have a history table with the same columns. Their words are filled later, by tests/guide/shop.py.

CREATE TABLE support.notes (id integer PRIMARY KEY, body text, extra jsonb, words tsvector) PARTITION BY HASH (id);
CREATE TABLE support.notes_0 PARTITION OF support.notes FOR VALUES WITH (MODULUS 2, REMAINDER 0);
CREATE TABLE support.notes_1 PARTITION OF support.notes FOR VALUES WITH (MODULUS 2, REMAINDER 1);
CREATE TABLE support.note_history (LIKE support.notes);
CREATE FUNCTION support.remember_note() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    INSERT INTO support.note_history SELECT OLD.*;
    RETURN NULL;
END $$;
CREATE TRIGGER history AFTER UPDATE ON support.notes FOR EACH ROW EXECUTE FUNCTION support.remember_note();

---- Notes and articles share an audit table of hstore. The words of an article are a count, and so are data.

CREATE TABLE support.articles (id integer, words integer, title text);
CREATE TABLE support.actions (
    schema_name text, table_name text, operation text, client_query text, row_data hstore, changed_fields hstore
);
CREATE FUNCTION support.log_action() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    IF TG_OP = 'INSERT' THEN
        INSERT INTO support.actions VALUES (TG_TABLE_SCHEMA, TG_TABLE_NAME, TG_OP, current_query(), hstore(NEW), NULL);
    ELSE
        INSERT INTO support.actions VALUES (TG_TABLE_SCHEMA, TG_TABLE_NAME, TG_OP, current_query(), hstore(OLD), hstore(NEW) - hstore(OLD));
    END IF;
    RETURN NULL;
END $$;
CREATE TRIGGER log_action AFTER INSERT OR UPDATE ON support.notes FOR EACH ROW EXECUTE FUNCTION support.log_action();
CREATE TRIGGER log_action AFTER INSERT ON support.articles FOR EACH ROW EXECUTE FUNCTION support.log_action();
INSERT INTO support.articles VALUES (1, 250, '4111111111111111');
DELETE FROM support.articles;

---- Jobs have what must get no line: a unique key, a foreign key, and YAML that is NOT NULL. Their plain is html without its tags.

CREATE TABLE support.payers (number text PRIMARY KEY);
CREATE TABLE support.jobs (
    id integer PRIMARY KEY, token text UNIQUE, payer text REFERENCES support.payers, handler text NOT NULL, html text, plain text, raw json
);
