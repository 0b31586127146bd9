\pset format unaligned
\pset tuples_only on
-- Every error's SQLSTATE, message, detail and hint. None repeats its input.
SELECT try($$luhn_append('')$$);
SELECT try($$luhn_append('4111x111')$$);
SELECT try($$luhn_append(U&'\FEFF41\00A01\00E91')$$);
SELECT try($$luhn_append(' -4111')$$);
SELECT try($$luhn_append(E'4111\n4111')$$);
SELECT try($$luhn_append('4.11111E+15')$$);
SELECT try($$luhn_append('4111.0')$$);
SELECT try($$luhn_append(U&'41\0661')$$);
SELECT try($$luhn_append(repeat('1', 1048576))$$);
SELECT try($$luhn_append(-4111)$$);
SELECT try($$luhn_append(4111.5)$$);
SELECT try($$luhn_append('NaN'::numeric)$$);
SELECT try($$luhn_normalize('4111x')$$);
SELECT try($$luhn_make('41x1', 4111, 16)$$);
SELECT try($$luhn_make('4111', -4111, 16)$$);
SELECT try($$luhn_make('4111', 4111, 8)$$);
SELECT try($$luhn_make('4111', 4111, 5)$$);
SELECT try($$luhn_make('4111', 4111, 2147483647)$$);
SELECT try($$luhn_valid_as('card', '4111111111111111')$$);
SELECT try($$luhn_append('4111x', '0123456789')$$);
SELECT try($$luhn_valid('0123456789', '4111111111111111')$$);
SELECT try($$luhn_valid('4111', U&'41\00E9')$$);
SELECT try($$luhn_valid('4111', '4')$$);
SELECT try($$luhn_valid('4111', 'mastercard')$$);
SELECT try($$luhn_append('4111', 'visa')$$);
SELECT try($$luhn_append('4111', 'card')$$);
SELECT try($$luhn_append('00000000', 'ca_sin')$$);
SELECT try($$luhn_check_digit('1234567890001', 'fr_siret')$$);
SELECT try($$luhn_append(9007199254740992::float8)$$);
SELECT try($$luhn_append('4111 **** **** 111')$$);
SELECT try($$luhn_append('''4111')$$);
SELECT try($$luhn_append('4,111')$$);
