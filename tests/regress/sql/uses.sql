-- A CHECK, a generated column and an expression index.
CREATE TABLE accounts (
    serial bigint,
    number text GENERATED ALWAYS AS (luhn_append(serial)) STORED,
    card text CHECK (luhn_valid(card))
);
CREATE INDEX by_digits ON accounts (luhn_normalize(card));
INSERT INTO accounts (serial, card) VALUES (374, '4111 1111 1111 1111'), (NULL, NULL);
INSERT INTO accounts (serial, card) VALUES (374, '4111 1111 1111 1112');
INSERT INTO accounts (serial, card) SELECT g, luhn_append(g) FROM generate_series(1, 100000) AS g;
ANALYZE accounts;
EXPLAIN (COSTS OFF) SELECT number FROM accounts WHERE luhn_normalize(card) = '4111111111111111';
SELECT number FROM accounts WHERE luhn_normalize(card) = '4111111111111111';
SELECT count(*) AS rows, count(*) FILTER (WHERE number = card) AS generated_equals_inserted FROM accounts;
-- A parallel scan. The leader stays out of it, so every row that passed did so in a worker.
SET parallel_setup_cost = 0;
SET parallel_tuple_cost = 0;
SET min_parallel_table_scan_size = 0;
SET parallel_leader_participation = off;
CREATE FUNCTION pg_temp.analyzed(query text) RETURNS jsonb LANGUAGE plpgsql AS $$
DECLARE
    plan json;
BEGIN
    EXECUTE 'EXPLAIN (ANALYZE, VERBOSE, FORMAT JSON) ' || query INTO plan;
    RETURN plan -> 0 -> 'Plan';
END $$;
SELECT plan ->> 'Node Type' AS top_node, plan ->> 'Workers Launched' AS workers,
       (SELECT sum(n::numeric)::integer FROM jsonb_path_query(plan, '$.Plans[0].Workers[*]."Actual Rows"') AS n)
           AS rows_passed_in_workers
FROM pg_temp.analyzed($$
    SELECT luhn_explain(number) FROM accounts WHERE luhn_valid(serial) AND luhn_valid(luhn_append(card))$$) AS plan;
SELECT count(*) AS rows_passed_without_workers FROM generate_series(1, 100000) AS g WHERE luhn_valid(g);
