\pset null NULL
-- tests/cards/carriers.py tries the wide rule on much more text, made by real encoders.
SELECT label, luhn_has_card(body, 'plain') AS plain, luhn_has_card(body, 'wide') AS wide, luhn_find_cards(body, 'wide'),
       to_json(luhn_redact_cards(body, 'wide')) AS redacted_as_json
FROM (VALUES
    ('a web form', 'card=4111+1111+1111+1111&cvv=1'),
    ('escapes beside it stay whole', 'q=card%204111111111111111%22'),
    ('escapes inside it go', '4111%201111%201111%201111'),
    ('encoded twice', '4111%25201111%25201111%25201111'),
    ('after an encoded percent sign', '?search=%254111111111111111%25'),
    ('a JSON escape', 'carte :\u00a04111111111111111'),
    ('a JSON escape in a URL', '%5Cu00a04111111111111111'),
    ('entities', '<td>3782&nbsp;822463&#160;10005</td>'),
    ('quoted-printable', 'n=C2=B04111=C2=A01111=201111=091111'),
    ('a soft line break', E'pay 41111111=\r\n11111111 now'),
    ('wrapped', E'4111 1111\n1111 1111'),
    ('tabs', E'4111\t1111\t1111\t1111'),
    ('underscores', '20260115_4111_1111_1111_1111_123'),
    ('no joint, between years', '2026_4111111111111111_1228'),
    ('dots', '4111.1111.1111.1111'),
    ('full width', translate('4111-1111-1111-1111', '41-', U&'\FF14\FF11\FF0D')),
    ('track 2', '4111111111111111D28031010000000'),
    ('track 1 only looks like an escape', '%B4111111111111111^DOE/J^2803'),
    ('so does a parameter', 'card=4111111111111111'),
    ('a card in each reading', '5555+5555+5555+4444 %4111111111111111'),
    ('no card: a fraction', '0.4111111111111111'),
    ('no card: a fraction after =20', 'lat=20.4111111111111111'),
    ('no card: a fraction in a card''s layout', '620550.0000000000004'),
    ('no card: two decimals', '4111.1111 1111.1111'),
    ('no card: a column', E'4111\n1111\n1111\n1111'),
    ('no card: a list', 'P0000_2560_3072_3072_3584.png'),
    ('no card: a list with tabs', E'2560\t3072\t3072\t3584\t4096'),
    ('no card: an encoded IBAN', 'DE38+4000+0000+0000+0002+00'),
    ('no card: a hash with a D', '4111111111111111D28131010000000'),
    ('no card: an escape is cut short', '4111%2 1111 1111 1111\u00'),
    ('a miss: it looks like a list', '4111_1111_1111_1111_1228'),
    ('a miss: another start after %25', '%252223003122003222'),
    ('a miss: after %2540', '%25404111111111111111'),
    ('a miss: after a bare %', '%4111+1111+1111+1111'),
    ('a miss: an exponent', '4.111111111111111E15'),
    ('empty', ''),
    ('NULL', NULL)
) AS cases(label, body);

-- The name of the rule
SELECT rule, outcome(format($$luhn_has_card(body => '4111+1111+1111+1111', rule => %L)$$, rule)) AS luhn_has_card,
       outcome(format($$luhn_find_cards('4111+1111+1111+1111', %L)$$, rule)) AS luhn_find_cards,
       outcome(format($$luhn_redact_cards('4111+1111+1111+1111', %L)$$, rule)) AS luhn_redact_cards
FROM unnest(ARRAY['plain', 'wide', 'WIDE', 'widest', '', NULL]) AS rule;
