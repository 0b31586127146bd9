BEGIN;
\i include/plans.sql

-- One row of 30,000 is bad.
CREATE DOMAIN short_text AS varchar(20);
CREATE TABLE good AS
SELECT g AS id, n AS as_text, n::varchar AS as_varchar, n::char(20) AS as_char, n::short_text AS as_domain,
       n::bigint AS as_bigint, n::numeric AS as_numeric, n::float8 AS as_double, luhn_append(g)::real AS small_real,
       luhn_append(g)::integer AS small_integer, luhn_append(g % 3000 + 1)::smallint AS small_smallint, 'card'::text AS kind
FROM generate_series(1, 30000) AS g,
     LATERAL (SELECT CASE g WHEN 777 THEN '4111111111111112' ELSE luhn_make('4', g, 16) END) AS made(n);
SELECT round(1.0 * estimate('good WHERE luhn_valid(as_text)') / estimate('good'), 2) AS share_without_statistics;
ANALYZE good;

-- A histogram of 100 values cannot show less than about 1% of the rows.
SELECT test, passing.estimated, passing.actual, failing.estimated AS estimated_failing, failing.actual AS actual_failing
FROM unnest(ARRAY[
    'luhn_valid(as_text)', 'luhn_valid(as_varchar)', 'luhn_valid_strict(as_char)', 'luhn_valid(as_domain)',
    'luhn_valid(small_smallint)', 'luhn_valid(small_integer)', 'luhn_valid(as_bigint)', 'luhn_valid(as_numeric)',
    'luhn_valid(small_real)', 'luhn_valid(as_double)', 'luhn_valid_strict(as_text)', $$luhn_valid(as_text, '0123456789')$$,
    $$luhn_valid(as_text, 'card')$$, $$luhn_valid_as(as_text, 'card')$$, $$luhn_valid_as(as_text, 'imei')$$,
    $$luhn_valid_as(kind => 'CARD', number => as_domain)$$, 'luhn_has_card(as_text)', $$luhn_has_card(as_text, 'wide')$$
]) AS test, rows_of('good WHERE ' || test) AS passing, rows_of('good WHERE NOT ' || test) AS failing;

-- Planning neither raises nor warns. Where nothing is known, PostgreSQL assumes that a third of the rows pass.
SELECT label, test, estimate('good WHERE ' || test) FROM (VALUES
    ('the kind is no constant', 'luhn_valid_as(as_text, kind)'),
    ('the value has no statistics', $$luhn_valid(as_text || '')$$),
    ('an unknown kind', $$luhn_valid_as(as_text, 'visa')$$),
    ('an empty kind', $$luhn_valid_as(as_text, '')$$),
    ('a bad alphabet', $$luhn_valid(as_text, 'aa')$$),
    ('an unknown rule', $$luhn_has_card(as_text, 'card')$$),
    ('a word that would warn', $$luhn_valid(as_text, 'visa')$$),
    ('a NULL kind', 'luhn_valid_as(as_text, NULL)')
) AS cases(label, test);

-- Statistics on the call itself come first. An expression index gathers them, and a partial index does not.
CREATE INDEX ON good (luhn_valid_as(as_text, kind));
CREATE INDEX ON good (luhn_valid(left(as_text, 15)));
CREATE INDEX ON good (id) WHERE luhn_valid(left(as_text, 14));
ANALYZE good;
SELECT test, rows_of.* FROM unnest(ARRAY[
    'NOT luhn_valid_as(as_text, kind)', 'luhn_valid(left(as_text, 15))', 'luhn_valid(left(as_text, 14))'
]) AS test, rows_of('good WHERE ' || test);

-- Common values count by their frequency, and a NULL does not pass.
CREATE TABLE mixed AS
SELECT abs(hashint8extended(g, 0))::text AS random, NULL::text AS all_null,
       CASE WHEN g % 4 = 0 THEN '18' ELSE 'none' END AS two_values,
       CASE g % 10 WHEN 0 THEN NULL WHEN 1 THEN '' WHEN 2 THEN '' WHEN 3 THEN '18' ELSE luhn_append(g) END AS dirty,
       luhn_make('4', g, 16) || CASE WHEN abs(hashint4(g)) % 50 = 0 THEN 'x' ELSE '' END AS two_percent_bad
FROM generate_series(1, 30000) AS g;
ANALYZE mixed;
SELECT test, rows_of.* FROM unnest(ARRAY[
    'luhn_valid(two_values)', 'luhn_valid(dirty)', 'luhn_valid(all_null)', 'luhn_valid(random)', 'NOT luhn_valid(two_percent_bad)'
]) AS test, rows_of('mixed WHERE ' || test);

-- Partitions, views and joins
CREATE TABLE parted (id integer, n text) PARTITION BY RANGE (id);
CREATE TABLE parted_good PARTITION OF parted FOR VALUES FROM (1) TO (20001);
CREATE TABLE parted_bad PARTITION OF parted DEFAULT;
INSERT INTO parted SELECT id, CASE WHEN id <= 20000 THEN as_text ELSE as_text || 'x' END FROM good;
ANALYZE parted;
CREATE VIEW plain_view AS SELECT id, as_varchar FROM good;
CREATE VIEW barrier_view WITH (security_barrier) AS SELECT id, as_varchar FROM good WHERE id > 0;
SELECT source, rows_of.* FROM unnest(ARRAY[
    'parted WHERE NOT luhn_valid(n)',
    'plain_view WHERE NOT luhn_valid(as_varchar)',
    'barrier_view WHERE NOT luhn_valid(as_varchar)',
    'good JOIN parted USING (id) WHERE NOT luhn_valid(as_text)',
    'good AS a LEFT JOIN good AS b ON a.id = b.id AND NOT luhn_valid(b.as_text)',
    'good AS a JOIN good AS b USING (id) WHERE luhn_valid_as(a.as_text, b.kind)'
]) AS source, rows_of(source);

-- A role that may not read every row gets nothing from a column's statistics.
CREATE ROLE regress_reader;
GRANT SELECT ON good TO regress_reader;
SET LOCAL ROLE regress_reader;
SELECT estimate('good WHERE NOT luhn_valid(as_text)') AS from_the_column,
       estimate('good WHERE NOT luhn_valid_as(as_text, kind)') AS from_the_index;
RESET ROLE;
ALTER TABLE good ENABLE ROW LEVEL SECURITY;
CREATE POLICY first_half ON good USING (id <= 15000);
SET LOCAL ROLE regress_reader;
-- PostgreSQL 19 lets it use those of an expression index, and earlier versions do not.
SELECT estimate('good WHERE NOT luhn_valid(as_text)') AS from_the_column,
       (estimate('good WHERE NOT luhn_valid_as(as_text, kind)') < 10000)
           = (current_setting('server_version_num')::integer >= 190000) AS uses_the_index_only_on_19;
RESET ROLE;

-- Under row security, a partial index finds the bad numbers.
CREATE INDEX bad_numbers ON good (id) WHERE NOT luhn_valid(as_text);
SET LOCAL ROLE regress_reader;
SELECT plan_of('SELECT * FROM good WHERE NOT luhn_valid(as_text)')::text LIKE '%bad_numbers%' AS uses_the_partial_index;
RESET ROLE;

-- With PostgreSQL's default costs, ANALYZE is enough for the search for bad numbers to get workers.
CREATE UNLOGGED TABLE large AS SELECT luhn_append(generate_series(400000000000000, 400000000499999)) AS v;
INSERT INTO large VALUES ('4111111111111112');
SELECT plan_of('SELECT * FROM large WHERE NOT luhn_valid(v)') ->> 'Node Type' AS top_node_before_analyze;
ANALYZE large;
SELECT plan ->> 'Node Type' AS top_node, (plan ->> 'Workers Launched')::integer > 0 AS has_workers,
       (plan ->> 'Actual Rows')::numeric::integer AS bad_numbers
FROM plan_of('SELECT * FROM large WHERE NOT luhn_valid(v)', 'ANALYZE,') AS plan;

-- A cancel stops the loop over the statistics. The predicate here is pg_cancel_backend(), and the
-- commonest value is this backend. Trying the next value would warn that it is no server process.
CREATE FUNCTION cancels(integer) RETURNS boolean LANGUAGE internal STRICT SUPPORT luhn_support AS 'pg_cancel_backend';
CREATE TABLE pids AS SELECT unnest(ARRAY[pg_backend_pid(), pg_backend_pid(), pg_backend_pid(), -1, -1]) AS pid;
ANALYZE pids;
\set VERBOSITY terse
EXPLAIN SELECT FROM pids WHERE cancels(pid);
ROLLBACK;
