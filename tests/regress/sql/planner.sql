\pset format unaligned
\pset tuples_only on
BEGIN;
SET LOCAL default_statistics_target = 100;
CREATE FUNCTION plan_of(query text, options text = '') RETURNS jsonb LANGUAGE plpgsql AS $$
DECLARE
    plan json;
BEGIN
    EXECUTE format('EXPLAIN (%s FORMAT JSON) %s', options, query) INTO plan;
    RETURN plan -> 0 -> 'Plan';
END $$;
-- The rows that the planner expects, and the rows that there are.
CREATE FUNCTION rows_of(source text) RETURNS text LANGUAGE plpgsql SET max_parallel_workers_per_gather = 0 AS $$
DECLARE
    actual bigint;
BEGIN
    EXECUTE 'SELECT count(*) FROM ' || source INTO actual;
    RETURN format('%s expected, %s found', plan_of('SELECT FROM ' || source) ->> 'Plan Rows', actual);
END $$;

-- ANALYZE reads all of 30,000 rows, so the estimates are always the same. One row is bad.
CREATE DOMAIN short_text AS varchar(20);
CREATE TABLE good AS
SELECT g AS id, n AS t, n::varchar AS vc, n::char(20) AS c, n::short_text AS d, n::bigint AS i8, n::numeric AS num,
       n::float8 AS f8, luhn_append(g)::integer AS i4, luhn_append(g % 3000 + 1)::smallint AS i2, 'card'::text AS kind
FROM generate_series(1, 30000) AS g,
     LATERAL (SELECT CASE g WHEN 777 THEN '4111111111111112' ELSE luhn_make('4', g, 16) END) AS made(n);
SELECT 'no statistics', (plan_of('SELECT FROM good WHERE luhn_valid(t)') ->> 'Plan Rows')::float8
                      / (plan_of('SELECT FROM good') ->> 'Plan Rows')::float8 BETWEEN 0.33 AND 0.34;
ANALYZE good;
SELECT test, rows_of('good WHERE ' || test), rows_of('good WHERE NOT ' || test) FROM unnest(ARRAY[
    'luhn_valid(t)', 'luhn_valid(vc)', 'luhn_valid_strict(c)', 'luhn_valid(d)', 'luhn_valid(i2)', 'luhn_valid(i4)',
    'luhn_valid(i8)', 'luhn_valid(num)', 'luhn_valid(f8)', 'luhn_valid_strict(t)', $$luhn_valid(t, '0123456789')$$,
    $$luhn_valid(t, 'card')$$, $$luhn_valid_as(t, 'card')$$, $$luhn_valid_as(t, 'imei')$$,
    $$luhn_valid_as(kind => 'CARD', number => d)$$]) AS test;
-- PostgreSQL's guess of a third stays: the kind is no constant, or the value has no statistics.
SELECT rows_of('good WHERE luhn_valid_as(t, kind)'), rows_of($$good WHERE luhn_valid(t || '')$$);
-- Planning neither raises nor warns.
SELECT test, plan_of('SELECT FROM good WHERE ' || test) ->> 'Plan Rows' FROM unnest(ARRAY[
    $$luhn_valid_as(t, 'visa')$$, $$luhn_valid_as(t, '')$$, $$luhn_valid(t, 'aa')$$, $$luhn_valid(t, 'visa')$$,
    $$luhn_valid_as(t, NULL)$$]) AS test;
-- Statistics on the call itself come first.
CREATE INDEX ON good (luhn_valid_as(t, kind));
CREATE INDEX ON good (luhn_valid(left(t, 15)));
ANALYZE good;
SELECT rows_of('good WHERE NOT luhn_valid_as(t, kind)'), rows_of('good WHERE luhn_valid(left(t, 15))');

-- Common values count by their frequency, and a NULL does not pass.
CREATE TABLE mixed AS
SELECT abs(hashint8extended(g, 0))::text AS random, CASE WHEN g % 4 = 0 THEN '18' ELSE 'none' END AS few, NULL::text AS empty,
       CASE g % 10 WHEN 0 THEN NULL WHEN 1 THEN '' WHEN 2 THEN '' WHEN 3 THEN '18' ELSE luhn_append(g) END AS dirty
FROM generate_series(1, 30000) AS g;
ANALYZE mixed;
SELECT name, rows_of(format('mixed WHERE luhn_valid(%s)', name)) FROM unnest('{few,dirty,empty}'::text[]) AS name;
SELECT 'near a tenth', (plan_of('SELECT FROM mixed WHERE luhn_valid(random)') ->> 'Plan Rows')::integer BETWEEN 1500 AND 4500;

-- Partitions, views and joins
CREATE TABLE parted (id integer, t text) PARTITION BY RANGE (id);
CREATE TABLE parted_good PARTITION OF parted FOR VALUES FROM (1) TO (20001);
CREATE TABLE parted_bad PARTITION OF parted DEFAULT;
INSERT INTO parted SELECT id, CASE WHEN id <= 20000 THEN t ELSE t || 'x' END FROM good;
ANALYZE parted;
CREATE VIEW plain_view AS SELECT id, vc FROM good;
CREATE VIEW barrier_view WITH (security_barrier) AS SELECT id, vc FROM good WHERE id > 0;
SELECT source, rows_of(source) FROM unnest(ARRAY[
    'parted WHERE NOT luhn_valid(t)', 'plain_view WHERE NOT luhn_valid(vc)', 'barrier_view WHERE NOT luhn_valid(vc)',
    'good JOIN parted USING (id) WHERE NOT luhn_valid(good.t)',
    'good AS a LEFT JOIN good AS b ON a.id = b.id AND NOT luhn_valid(b.t)',
    'good AS a JOIN good AS b USING (id) WHERE luhn_valid_as(a.t, b.kind)']) AS source;

-- A role that may not read every row gets nothing from the statistics.
CREATE ROLE regress_reader;
GRANT SELECT ON good TO regress_reader;
SET LOCAL ROLE regress_reader;
SELECT rows_of('good WHERE NOT luhn_valid(t)'), rows_of('good WHERE NOT luhn_valid_as(t, kind)');
RESET ROLE;
ALTER TABLE good ENABLE ROW LEVEL SECURITY;
CREATE POLICY first_half ON good USING (id <= 15000);
SET LOCAL ROLE regress_reader;
SELECT rows_of('good WHERE NOT luhn_valid(t)'), rows_of('good WHERE NOT luhn_valid_as(t, kind)');
RESET ROLE;

-- With PostgreSQL's default costs, ANALYZE is enough for the search for bad numbers to get workers.
CREATE UNLOGGED TABLE large AS SELECT luhn_append(generate_series(400000000000000, 400000000499999)) AS v;
INSERT INTO large VALUES ('4111111111111112');
SELECT plan_of('SELECT * FROM large WHERE NOT luhn_valid(v)') ->> 'Node Type';
ANALYZE large;
SELECT plan ->> 'Node Type', (plan ->> 'Workers Launched')::integer > 0, (plan ->> 'Actual Rows')::numeric = 1
FROM plan_of('SELECT * FROM large WHERE NOT luhn_valid(v)', 'ANALYZE,') AS plan;
ROLLBACK;
