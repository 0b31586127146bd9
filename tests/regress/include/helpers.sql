\set ECHO none
-- Returns an expression's value as text, or the SQLSTATE of its error.
CREATE FUNCTION outcome(expression text) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    result text;
BEGIN
    EXECUTE format('SELECT (%s)::text', expression) INTO result;
    RETURN coalesce(result, 'NULL');
EXCEPTION WHEN OTHERS THEN
    RETURN 'ERROR ' || SQLSTATE;
END $$;

-- Returns the outcome of each of the three main functions for the same arguments.
CREATE FUNCTION three(arguments text, OUT luhn_check_digit text, OUT luhn_append text, OUT luhn_valid text)
LANGUAGE sql AS $$
    SELECT outcome(format('luhn_check_digit(%s)', arguments)), outcome(format('luhn_append(%s)', arguments)),
           outcome(format('luhn_valid(%s)', arguments))
$$;
\set ECHO all
