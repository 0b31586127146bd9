\pset null NULL
SELECT label, body, luhn_has_card(body), luhn_find_cards(body), luhn_redact_cards(body) FROM (VALUES
    ('in prose', 'pay with 4111 1111 1111 1111, thanks'),
    ('before an expiry', '4111 1111 1111 1111 03/28 123'),
    ('after another group', '2026 4111-1111-1111-1111'),
    ('two cards', '4111111111111111 5555555555554444'),
    ('between letters', 'cc378282246310005exp'),
    ('grouped 4-6-5', '3782 822463 10005'),
    ('grouped 4-4-4-2', '3056 9309 0259 04'),
    ('in a URL', '/pay?pan=2223003122003222&x=1'),
    ('19 digits', '6205 5000 0000 0000 004'),
    ('two cards and a dot', '4111111111111111.5555555555554444'),
    ('overlapping', 'a 4242 4242 4242 4242 4242 z'),
    ('a CVV that passes as part of it', '4111 1111 1111 1111 128'),
    ('in a form', 'card=4111+1111+1111+1111'),
    ('between hyphens', 'charge-4111-1111-1111-1111-failed'),
    ('between a word and a date', 'visa4111111111111111-2026-01-15.pdf'),
    ('the same in groups', 'card4111-1111-1111-1111-12-28'),
    ('after what starts an IBAN', 'DE12-4111-1111-1111-1111EUR'),
    ('with underscores', 'visa_4111_1111_1111_1111.pdf'),
    ('grouped 6-13', '620550 0000000000004'),
    ('saved as a float', '4111111111111111.0'),
    ('no card: a typo', '4111 1111 1111 1112'),
    ('no card: a timestamp', 'at 1748503543012'),
    ('no card: a fraction', '0.4111111111111111'),
    ('no card: an IMEI', '490154203237518'),
    ('no card: more digits', '94111111111111111000'),
    ('no card: an IBAN', 'pay to DK6400000000000045'),
    ('no card: an IBAN before an Arabic comma', U&'SA90 4111 1111 1111 1111 0000\060C'),
    ('no card: an id and a timestamp', 'avatar-456789-1767000000000.jpg'),
    ('no card: a UUID after an escape', 'id=ABCD4111-1111-1111-1111-ABCDEFABCDEF'),
    ('no card: a UUID with underscores', 'abcd4111_1111_1111_1111_abcdefabcdef'),
    ('no card: a fraction in a name', 'v2.4111111111111111.pdf'),
    ('no card: a hash', 'abcdefee4111111111111111abcdefee'),
    ('no card: four spaces', '4111    1111 1111 1111'),
    ('empty', ''),
    ('NULL', NULL)
) AS cases(label, body);

-- The array is one that PostgreSQL itself could have built.
SELECT ROW(found)::record *= ROW(ARRAY['30569309025904', '378282246310005', '4111111111111111', '6205500000000000004'])::record
           AS same_bytes_as_built_in,
       array_dims(found), found[4] AS fourth, luhn_find_cards(body => '') = '{}' AS no_match_equals_empty
FROM luhn_find_cards('30569309025904, 378282246310005, 4111111111111111, 6205500000000000004') AS found;

-- Text is searched in each stored form, and past the size limit of a number.
CREATE TEMP TABLE notes (form text, inline text, external text, extended text);
ALTER TABLE notes ALTER inline SET STORAGE MAIN, ALTER external SET STORAGE EXTERNAL;
INSERT INTO notes (form, inline) VALUES
    ('short header', 'x'), ('long header', repeat('x', 200)), ('compressed', repeat('x', 9000));
INSERT INTO notes (form, external) VALUES ('out of line', repeat('x', 3000000));
INSERT INTO notes (form, extended) VALUES ('compressed and out of line', repeat('x', 3000000));
UPDATE notes SET inline = inline || '4111111111111111', external = external || '4111111111111111',
                 extended = extended || '4111111111111111';
SELECT form, pg_column_size(body) < octet_length(body) AS is_compressed, luhn_has_card(body), luhn_find_cards(body),
       luhn_redact_cards(body) = left(body, -16) || '[****1111]' AS only_the_card_is_redacted
FROM (SELECT form, coalesce(inline, external, extended) AS body FROM notes) AS stored;

-- A partial index finds the one ticket with a card.
CREATE TEMP TABLE tickets AS
SELECT g AS id, 'ticket ' || CASE g WHEN 777 THEN '4111111111111111' ELSE g::text END AS body FROM generate_series(1, 10000) AS g;
CREATE INDEX with_cards ON tickets (id) WHERE luhn_has_card(body);
ANALYZE tickets;
EXPLAIN (COSTS OFF) SELECT body FROM tickets WHERE luhn_has_card(body);
SELECT id AS ticket_with_a_card FROM tickets WHERE luhn_has_card(body);
