-- A shop's database for tests/guide.py, with the names of docs/cards-in-text.md. tests/shop.py makes its rows.
CREATE EXTENSION luhn_ext;
CREATE EXTENSION hstore;
CREATE SCHEMA support;
CREATE TABLE support.tickets (
    id integer PRIMARY KEY, body text, extra jsonb, order_no bigint,
    tags text[], events jsonb[], attributes hstore, letter xml, payload text, scan bytea, pan bigint,
    own_words tsvector, words tsvector GENERATED ALWAYS AS (to_tsvector('english', body)) STORED
) PARTITION BY HASH (id);
CREATE TABLE support.tickets_0 PARTITION OF support.tickets FOR VALUES WITH (MODULUS 2, REMAINDER 0);
CREATE TABLE support.tickets_1 PARTITION OF support.tickets FOR VALUES WITH (MODULUS 2, REMAINDER 1);

CREATE TABLE support.audit (old_row jsonb);
CREATE FUNCTION support.audit() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    INSERT INTO support.audit VALUES (CASE TG_WHEN WHEN 'BEFORE' THEN to_jsonb(NEW) ELSE to_jsonb(OLD) END);
    RETURN NEW;
END $$;
CREATE TRIGGER audit BEFORE INSERT ON support.tickets FOR EACH ROW EXECUTE FUNCTION support.audit();
CREATE TRIGGER history AFTER UPDATE ON support.tickets FOR EACH ROW EXECUTE FUNCTION support.audit();

-- The application writes a row from JSON, and computes own_words itself.
CREATE PROCEDURE support.write(ticket jsonb) LANGUAGE sql AS $$
    INSERT INTO support.tickets
    SELECT id, body, extra, order_no, tags, events, (SELECT hstore(array_agg(key), array_agg(value)) FROM jsonb_each_text(ticket -> 'attributes')),
           letter, payload, scan, pan, to_tsvector('english', body)
    FROM jsonb_populate_record(NULL::support.tickets, ticket - 'attributes')
$$;
