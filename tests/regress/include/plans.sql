\set ECHO none
-- ANALYZE reads all of up to 30,000 rows, so the estimates for such a table are always the same.
SET LOCAL default_statistics_target = 100;

CREATE FUNCTION plan_of(query text, options text = '') RETURNS jsonb LANGUAGE plpgsql AS $$
DECLARE
    plan json;
BEGIN
    EXECUTE format('EXPLAIN (%s FORMAT JSON) %s', options, query) INTO plan;
    RETURN plan -> 0 -> 'Plan';
END $$;

CREATE FUNCTION estimate(source text) RETURNS bigint LANGUAGE sql SET max_parallel_workers_per_gather = 0
AS $$ SELECT (plan_of('SELECT FROM ' || source) ->> 'Plan Rows')::bigint $$;

-- Returns the rows that the planner expects, and the rows that there are.
CREATE FUNCTION rows_of(source text, OUT estimated bigint, OUT actual bigint) LANGUAGE plpgsql AS $$
BEGIN
    estimated := estimate(source);
    EXECUTE 'SELECT count(*) FROM ' || source INTO actual;
END $$;
\set ECHO all
