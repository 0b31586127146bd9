-- Counts the stored rows that a restore would reject, for each CHECK that calls a Luhn function.
--
--     psql -Xq -f count_rejected.sql DATABASE
--
-- It also takes each CHECK that calls a function in SQL or a procedural language, or casts to a domain. Either may call a Luhn function in turn.
-- It changes no row, prints no value, and creates only temporary objects. It holds one table's lock at a time.
-- It exits with 0 if it could judge every table, whatever it counted. docs/recipes.md has more.

\set ON_ERROR_STOP on

-- A restore has the first two settings. With the second, a policy raises an error and cannot hide rows.
SET search_path = '';
SET row_security = off;
SET lock_timeout = '3s';
SET jit = off;
-- A notice from a function in a CHECK could show a value.
SET client_min_messages = error;

---- 1. The constraints. One that a partition or a child inherits is counted with its parent.

CREATE TEMP TABLE luhn_checks AS
SELECT oid AS check_id, conname, conrelid, contypid, connoinherit
FROM pg_constraint
WHERE conislocal AND EXISTS (
    -- The stored form of the expression names each function that it calls, also through an operator.
    SELECT FROM regexp_matches(conbin::text, 'funcid (\d+)', 'g') AS call
    JOIN pg_proc ON pg_proc.oid = call[1]::oid
    -- PostgreSQL's own functions have OIDs under 16384. Only a function in C has a library.
    WHERE pg_proc.oid >= 16384 AND (probin IS NULL OR probin ~ 'luhn')
    UNION ALL
    -- A cast to a domain names only its type. That can also be an array, a composite or a range that holds a domain.
    SELECT FROM regexp_matches(conbin::text, 'resulttype (\d+)', 'g') AS result
    JOIN pg_type ON pg_type.oid = result[1]::oid
    WHERE pg_type.oid >= 16384 AND (typtype NOT IN ('b', 'e') OR typelem <> 0)
);

---- 2. The ways in which one type can hold another.

-- "part" takes the inner values out of a "value" of the outer type. A restore tests them only where "is_stored" holds.
CREATE TEMP VIEW luhn_nestings (outer_type, inner_type, part, is_stored) AS
    SELECT oid, typbasetype, 'value', 'true'
    FROM pg_type WHERE typtype = 'd'
UNION ALL
    SELECT oid, typelem, 'unnest(value)', 'true'
    FROM pg_type WHERE typelem <> 0
UNION ALL
    SELECT reltype, atttypid, format('(value).%I', attname), 'value IS DISTINCT FROM NULL'
    FROM pg_class JOIN pg_attribute ON attrelid = oid WHERE reltype <> 0
UNION ALL
    SELECT rngtypid, rngsubtype, format('%s(value)', bound), format('NOT isempty(value) AND NOT %s_inf(value)', bound)
    FROM pg_range, unnest(ARRAY['lower', 'upper']) AS bound
UNION ALL
    -- PostgreSQL 13 has no multiranges and no such column, so it is read through JSON.
    SELECT (to_jsonb(pg_range) ->> 'rngmultitypid')::oid, rngtypid, 'unnest(value)', 'true'
    FROM pg_range;

---- 3. The tables that each constraint applies to, and the FROM item in which its expression can be tested.

CREATE TEMP VIEW luhn_sources (check_id, relation, source) AS
WITH RECURSIVE holders (check_id, type, opening, closing) AS (
    -- Each type that holds a domain. Put around a query for values of that type, the two texts lead to those of the domain.
    SELECT check_id, contypid, '' COLLATE "C", '' COLLATE "C"
    FROM luhn_checks WHERE contypid <> 0
    UNION ALL
    SELECT check_id, outer_type,
           opening || format('SELECT tableoid, ctid, %s AS value FROM (', part),
           format(') AS whole WHERE %s', is_stored) || closing
    FROM holders JOIN luhn_nestings ON inner_type = type
), domain_values AS (
    -- The outermost such type is the row of a table.
    SELECT check_id, oid AS relation,
           opening || format('SELECT tableoid, ctid, t.*::%1$s AS value FROM ONLY %2$s AS t', type::regtype, oid::regclass) || closing AS query
    FROM holders JOIN pg_class ON reltype = type
    WHERE relkind IN ('r', 'm') AND relispopulated
)
SELECT check_id, relation, format('(%s) AS domain_values', string_agg(query, ' UNION ALL '))
FROM domain_values GROUP BY check_id, relation
UNION ALL
SELECT check_id, conrelid, concat(CASE WHEN connoinherit THEN 'ONLY ' END, conrelid::regclass)
FROM luhn_checks WHERE conrelid <> 0;

---- 4. Count. An error could quote a value, so only its SQLSTATE is kept.

CREATE FUNCTION pg_temp.luhn_count(check_id oid, source text, OUT rejected bigint, OUT failure text) LANGUAGE plpgsql AS $$
DECLARE
    test text;
BEGIN
    -- Even this can wait for the table's lock.
    SELECT pg_get_expr(conbin, conrelid) INTO STRICT test FROM pg_constraint WHERE oid = check_id;
    -- With the test in a WHERE, the planner could answer from a stale index, or from the constraint itself.
    EXECUTE format('SELECT count(DISTINCT (tableoid, ctid)) FILTER (WHERE NOT (%s)) FROM %s', test, source) INTO rejected;
    -- To leave the block by an error releases the table's lock.
    RAISE SQLSTATE 'LUHN0';
EXCEPTION
    WHEN SQLSTATE 'LUHN0' THEN NULL;
    WHEN query_canceled THEN RAISE query_canceled USING MESSAGE = 'the count was cancelled, or ran into statement_timeout';
    WHEN OTHERS OR assert_failure THEN failure := SQLSTATE;
END $$;

-- No dump holds a temporary table.
CREATE TEMP TABLE luhn_counts AS
WITH sources AS MATERIALIZED (
    SELECT luhn_sources.* FROM luhn_sources JOIN pg_class ON oid = relation WHERE relpersistence <> 't'
)
SELECT check_id, relation::regclass::text, rejected, failure
FROM sources, pg_temp.luhn_count(check_id, source);

---- 5. Print the counts, and fail if a table could not be judged. Its constraint then has no count.

SELECT CASE contypid WHEN 0 THEN 'table ' || conrelid::regclass ELSE 'domain ' || contypid::regtype END AS belongs_to,
       conname AS constraint,
       CASE WHEN count(failure) = 0 THEN coalesce(sum(rejected), 0) END AS rejected,
       string_agg(relation, ', ' ORDER BY relation) FILTER (WHERE rejected > 0) AS found_in
FROM luhn_checks LEFT JOIN luhn_counts USING (check_id)
GROUP BY 1, 2 ORDER BY 1, 2;

DO $$
DECLARE
    failures text;
BEGIN
    SELECT string_agg(format('could not check %s against %I, because of an error with SQLSTATE %s: %s', relation, conname, failure, cause),
                      E'\n' ORDER BY relation, conname)
    INTO failures
    FROM luhn_counts JOIN luhn_checks USING (check_id), LATERAL (SELECT CASE
        WHEN failure = '42501' THEN 'this role may not read it or call the functions, or row security would hide rows'
        WHEN failure = '55P03' THEN 'it was locked for three seconds'
        WHEN failure IN ('42883', '42P01', '42704') THEN 'a function that the CHECK calls names something without its schema, so a restore would lose the rows'
        ELSE 'the CHECK probably raises that error for a stored row, which a restore would reject too' END) AS causes (cause)
    WHERE failure IS NOT NULL;
    IF failures IS NOT NULL THEN
        RAISE '%', failures;
    END IF;
END $$;
