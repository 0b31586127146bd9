-- One transaction of the pgbench clients in upgrade.sh. A wrong answer makes it divide by zero.
\set n random(1, 20000)
SELECT name AS phase, name = 'updated' AS is_updated FROM phase \gset

SELECT 1 / count(*) FROM accounts
WHERE luhn.luhn_normalize(pasted) = luhn.luhn_append(:n::bigint) AND luhn.luhn_valid(pasted)
  AND luhn.luhn_valid_as(card, 'card') AND (luhn.luhn_explain(card)).problem IS NULL;
\if :is_writer
    INSERT INTO written VALUES (luhn.luhn_append(:n::bigint));
\endif
\if :is_writer AND :has_cleaning
    WITH new AS (INSERT INTO tickets VALUES ('card 4111 1111 1111 1111', '{"pan": 4111111111111111}') RETURNING *)
    SELECT 1 / count(*) FROM new WHERE body = 'card [****1111]' AND extra ->> 'pan' = '[****1111]';
\endif
\if :is_updated
    SELECT 1 / count(*) FROM luhn.luhn_kinds()
    WHERE luhn.luhn_valid(example, 'npi') AND luhn.luhn_valid(18::real)
      AND luhn.luhn_has_card('4111+1111+1111+1111', 'wide') AND luhn.luhn_clean_cards('ID12 4111 1111 1111 1111') = 'ID12 [****1111]';
\endif

-- This tells upgrade.sh how far the client has come.
SELECT set_config('application_name', :phase, false);
\sleep 1 ms
