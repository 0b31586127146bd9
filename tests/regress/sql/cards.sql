\pset format unaligned
\pset tuples_only on
\pset null NULL
SELECT luhn_has_card(body), luhn_find_cards(body), luhn_redact_cards(body) FROM unnest(ARRAY[
    'pay with 4111 1111 1111 1111, thanks', '4111 1111 1111 1111 03/28 123', '2026 4111-1111-1111-1111',
    '4111111111111111 5555555555554444', 'cc378282246310005exp', '3782 822463 10005', '3056 9309 0259 04',
    '/pay?pan=2223003122003222&x=1', '6205 5000 0000 0000 004', '4111111111111111.5555555555554444',
    'a 4242 4242 4242 4242 4242 z', '4111 1111 1111 1111 003', '4111111111111111.0',
    '4111 1111 1111 1112', 'at 1748503543012', '0.4111111111111111', '490154203237518', '94111111111111111000',
    'DE00 4111 1111 1111 1111 00', 'abcdefee4111111111111111abcdefee', '4111    1111 1111 1111', '', NULL]) AS body;
-- The array is one as PostgreSQL itself builds it, byte for byte.
SELECT ROW(found)::record *= ROW(ARRAY['30569309025904', '378282246310005', '4111111111111111', '6205500000000000004'])::record,
       array_dims(found), found[4], luhn_find_cards(body => '') = '{}'
FROM luhn_find_cards('30569309025904, 378282246310005, 4111111111111111, 6205500000000000004') AS found;
-- Stored in each form, and past the size limit of a number
CREATE TEMP TABLE notes (form text, inline text, external text, extended text);
ALTER TABLE notes ALTER inline SET STORAGE MAIN, ALTER external SET STORAGE EXTERNAL;
INSERT INTO notes (form, inline) VALUES
    ('short header', 'x'), ('long header', repeat('x', 200)), ('compressed', repeat('x', 9000));
INSERT INTO notes (form, external) VALUES ('out of line', repeat('x', 3000000));
INSERT INTO notes (form, extended) VALUES ('both', repeat('x', 3000000));
UPDATE notes SET inline = inline || '4111111111111111', external = external || '4111111111111111',
                 extended = extended || '4111111111111111';
SELECT form, pg_column_size(body) < octet_length(body) AS compressed, luhn_has_card(body), luhn_find_cards(body),
       luhn_redact_cards(body) = left(body, -16) || '[****1111]'
FROM (SELECT form, coalesce(inline, external, extended) AS body FROM notes) AS stored;
-- A partial index, and the planner's estimate
CREATE TEMP TABLE tickets AS
SELECT g AS id, 'ticket ' || CASE g WHEN 777 THEN '4111111111111111' ELSE g::text END AS body FROM generate_series(1, 10000) AS g;
CREATE INDEX with_cards ON tickets (id) WHERE luhn_has_card(body);
ANALYZE tickets;
EXPLAIN (COSTS OFF) SELECT body FROM tickets WHERE luhn_has_card(body);
SELECT id FROM tickets WHERE luhn_has_card(body);
