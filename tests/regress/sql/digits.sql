\pset null NULL
SELECT quote_nullable(number) AS number, luhn_valid_strict(number)
FROM unnest(ARRAY['3749', '00', '3748', '374 9', '374-9', '3749 ', '0', '', NULL]) AS number;

SELECT label, call, outcome(call) FROM (VALUES
    ('separators go, whatever the check digit', $$luhn_normalize(' 0374-8 ')$$),
    ('one digit', $$luhn_normalize('7')$$),
    ('no digit', $$luhn_normalize(' ')$$),
    ('a card', $$luhn_make('400000', 42, 16)$$),
    ('a space in the prefix', $$luhn_make('4000 00', 42, 16)$$),
    ('no prefix', $$luhn_make('', 7, 4)$$),
    ('the shortest', $$luhn_make('', 0, 2)$$),
    ('the serial just fits', $$luhn_make(prefix => '40', serial => 999, total_length => 6)$$),
    ('the serial does not fit', $$luhn_make('40', 1000, 6)$$),
    ('the greatest serial', $$luhn_make('', 9223372036854775807, 20)$$),
    ('the least integer as length', $$luhn_make('40', 1, -2147483648)$$),
    ('a length of zero', $$luhn_make('40', 1, 0)$$),
    ('no room for a serial', $$luhn_make('40', 1, 3)$$),
    ('room for one digit', $$luhn_make('40', 1, 4)$$),
    ('at the size limit', $$length(luhn_make('4', 1, 1048576))$$),
    ('over the size limit', $$luhn_make('40', 1, 1048577)$$)
) AS cases(label, call);

SELECT count(*) AS serials,
       count(*) FILTER (WHERE luhn_make('400000', g, 16) = luhn_append('400000' || lpad(g::text, 9, '0'))) AS same_as_lpad
FROM generate_series(0, 9999) AS g;
