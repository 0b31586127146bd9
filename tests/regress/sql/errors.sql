-- Every error in full. None repeats its input.
CREATE FUNCTION pg_temp.error_of(call text, OUT code text, OUT message text, OUT detail text, OUT hint text)
LANGUAGE plpgsql AS $$
BEGIN
    EXECUTE 'SELECT ' || call;
EXCEPTION WHEN OTHERS THEN
    GET STACKED DIAGNOSTICS code = RETURNED_SQLSTATE, message = MESSAGE_TEXT,
                            detail = PG_EXCEPTION_DETAIL, hint = PG_EXCEPTION_HINT;
END $$;

\pset format unaligned
\pset fieldsep ': '
\pset expanded on
SELECT call, error_of.* FROM unnest(ARRAY[
    $$luhn_append('')$$,
    $$luhn_append('4111x111')$$,
    $$luhn_append(U&'\FEFF41\00A01\00E91')$$,
    $$luhn_append(' -4111')$$,
    $$luhn_append(E'4111\n4111')$$,
    $$luhn_append('4.11111E+15')$$,
    $$luhn_append('4111.0')$$,
    $$luhn_append(U&'41\0661')$$,
    $$luhn_append('4111 **** **** 111')$$,
    $$luhn_append('''4111')$$,
    $$luhn_append('4,111')$$,
    $$luhn_append(repeat('1', 1048576))$$,
    $$luhn_append(-4111)$$,
    $$luhn_append(4111.5)$$,
    $$luhn_append('NaN'::numeric)$$,
    $$luhn_append(9007199254740992::float8)$$,
    $$luhn_append(73282932::real)$$,
    $$luhn_normalize('4111x')$$,
    $$luhn_make('41x1', 4111, 16)$$,
    $$luhn_make('4111', -4111, 16)$$,
    $$luhn_make('4111', 4111, 8)$$,
    $$luhn_make('4111', 4111, 5)$$,
    $$luhn_make('4111', 4111, 2147483647)$$,
    $$luhn_valid_as('card', '4111111111111111')$$,
    $$luhn_has_card('wide', '4111111111111111')$$,
    $$luhn_append('US0378_3100', 'isin')$$,
    $$luhn_append('FR0074311015', 'iva')$$,
    $$luhn_append('4111', 'card')$$,
    $$luhn_append('00000000', 'ca_sin')$$,
    $$luhn_check_digit('1234567890001', 'fr_siret')$$,
    $$luhn_append('4111x', '0123456789')$$,
    $$luhn_append('4111', 'visa')$$,
    $$luhn_valid('0123456789', '4111111111111111')$$,
    $$luhn_valid('4111', U&'41\00E9')$$,
    $$luhn_valid('4111', '4')$$,
    $$luhn_valid('4111', 'mastercard')$$
]) AS call, pg_temp.error_of(call);
