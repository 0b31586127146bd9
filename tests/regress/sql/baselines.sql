BEGIN;
\set ECHO none
\i ../../sql/baselines.sql
\set ECHO all
-- All three agree with the extension, also where the digit is 0 and where the sum passes 99 and 1000.
SELECT count(*) AS payloads, count(*) FILTER (WHERE luhn_check_digit(p) = 0) > 100 AS many_have_digit_0,
       count(*) FILTER (WHERE luhn_append_loop(p) = luhn_append(p)) AS loop_agrees,
       count(*) FILTER (WHERE luhn_append_recursive(p) = luhn_append(p)) AS recursive_agrees,
       count(*) FILTER (WHERE luhn_append_set(p) = luhn_append(p)) AS set_agrees
FROM (SELECT g::text FROM generate_series(0, 2000) AS g
      UNION ALL SELECT lpad(abs(hashint8extended(g, 0))::text, 20, '0') FROM generate_series(1, 1000) AS g
      UNION ALL SELECT repeat('9', g) FROM generate_series(1, 200) AS g) AS payloads(p);

SELECT way, outcome(format('luhn_append_%s(%L)', way, '37x')) AS with_a_letter,
       outcome(format('luhn_append_%s(%L)', way, '')) AS with_empty_text
FROM unnest('{loop,recursive,set}'::text[]) AS way;
ROLLBACK;
