-- Plain digits
SELECT label, argument, three.* FROM (VALUES
    ('a payload', $$'374'$$),
    ('a leading zero stays', $$'03749'$$),
    ('the check digit is 0', $$'19'$$),
    ('one digit is no number', $$'0'$$),
    ('two zeros are one', $$'00'$$),
    ('a card', $$'5105105105105100'$$),
    ('too long for a bigint', $$'89000000000000000012'$$),
    ('varchar', $$'3749'::varchar$$),
    ('char(n) with padding', $$'3749'::char(8)$$),
    ('NULL', 'NULL')
) AS cases(label, argument), three(argument);

-- Characters that are skipped
SELECT label, argument, three.* FROM (VALUES
    ('spaces', $$' 4111 1111  1111 1111 '$$),
    ('hyphens', $$'4111-1111 - 1111--1111'$$),
    ('Unicode spaces', $$U&'3\00A07\202F4\30009'$$),
    ('Unicode dashes', $$U&'3\20107\20154\22129'$$),
    ('invisible marks', $$U&'\FEFF\202A3749\202C\200B'$$),
    ('tabs and line ends around it', $$E'\t \r\n3749\t \r\n'$$)
) AS cases(label, argument), three(argument);

-- Text that is no number
SELECT label, argument, three.* FROM (VALUES
    ('empty', $$''$$),
    ('blank', $$' '$$),
    ('only a dash', $$'-'$$),
    ('a leading hyphen', $$'-18'$$),
    ('a trailing hyphen', $$'18-'$$),
    ('a minus sign', $$U&'\221218'$$),
    ('a plus sign', $$'+18'$$),
    ('a line end inside', $$E'59\n59'$$),
    ('a tab inside', $$E'59\t59'$$),
    ('a form feed', $$E'\f59'$$),
    ('a decimal point', $$'18.0'$$),
    ('a comma', $$'1,8'$$),
    ('scientific notation', $$'4.11111E+15'$$),
    ('a letter', $$'37a49'$$),
    ('full-width digits', $$U&'\FF15\FF19'$$),
    ('a soft hyphen', $$U&'5\00AD9'$$)
) AS cases(label, argument), three(argument);

-- Named arguments
SELECT luhn_check_digit(payload => '374'), luhn_append(payload => '374'), luhn_valid(number => '3749');

-- Long numbers, and the size limit of 1,048,576 bytes
SELECT label, outcome(expression) FROM (VALUES
    ('the check digit of 500 nines', $$luhn_check_digit(repeat('9', 500))$$),
    ('the check digit of 501 nines', $$luhn_check_digit(repeat('9', 501))$$),
    ('valid: zeros up to the limit', $$luhn_valid(repeat('0', 1048576))$$),
    ('valid: one zero more', $$luhn_valid(repeat('0', 1048577))$$),
    ('valid: a space fills the limit', $$luhn_valid(repeat('0', 1048575) || ' ')$$),
    ('valid: a space passes the limit', $$luhn_valid(repeat('0', 1048576) || ' ')$$),
    ('valid: the longest payload, completed', $$luhn_valid(luhn_append(repeat('7', 1048575)))$$),
    ('the check digit of a longer payload', $$luhn_check_digit(repeat('1', 1048576))$$)
) AS cases(label, expression);
