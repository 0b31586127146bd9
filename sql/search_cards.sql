-- Searches every row of every table in one database for card numbers, by the wide rule of luhn_ext.
--
--     psql -Xq --csv -f search_cards.sql DATABASE >findings.csv
--
-- Add -v tables=REGEX to search only the tables whose schema.name matches. docs/cards-in-text.md has more.
--
-- It writes nothing and creates nothing, so it runs on a standby. Each table gets one read-only transaction
-- and one scan. It prints counts and names, and never a value.
--
-- If it exits with status 0, every selected table that exists at its end was scanned as it then stood, or has a
-- line under not_searched. It keeps that promise by comparing the catalog with a log of what it has scanned:
--
--     compare   lists a job for each table that the log does not account for (part 2)
--     scan      runs the query of one job (parts 3 and 4)
--     report    adds the outcome of that job to the log (part 5)
--
-- A round is a scan and a report for each job, and then a new comparison. There are three rounds at most.
--
-- psql has no loop, and a function would have to be created. So the code of those steps is kept in settings of
-- this connection, named luhn_search.*, and \gexec runs it. The state is kept there too:
--
--     round       the number of comparisons so far
--     jobs        a JSON array of the jobs of this round. A job is a table, or one column of a table whose scan failed.
--     next_job    the number of the only job that may run now, or 0 if the search has stopped early
--     outcome     what the last scan left for its report
--     log_N       a line of JSON for each finished job. The log has 61 parts, since each append copies a whole part.
--     findings    what the search would print if it ended now
--     idle_since  when the last step ended, which tells a timeout from a cancel

---- 1. Refuse to start where the search cannot work.

\set luhn_autocommit :AUTOCOMMIT
\set luhn_on_error_stop :ON_ERROR_STOP
\set luhn_quiet :QUIET
\set luhn_verbosity :VERBOSITY
\set luhn_tables ''
\if :{?tables}
    \set luhn_tables :tables
\endif

-- A table that fails must not stop the search, and an error must not show a value in its DETAIL or CONTEXT.
\set AUTOCOMMIT on
\set ON_ERROR_STOP off
\set QUIET on
\set VERBOSITY terse

-- The search fails if luhn_problem is set at its end. A query that succeeds and finds no problem unsets it.
\set luhn_problem 'searched nothing: the error above stopped it'
WITH extension AS (
    SELECT extnamespace::pg_catalog.regnamespace AS schema, p.oid AS function
    FROM pg_catalog.pg_extension JOIN pg_catalog.pg_proc AS p ON pronamespace = extnamespace
    WHERE extname = 'luhn_ext' AND proname = 'luhn_has_card' AND prosrc = 'luhn_has_card_by_rule_wrapper'
)
SELECT (SELECT schema FROM extension), CASE
    WHEN pg_catalog.now() <> pg_catalog.statement_timestamp()
        THEN 'searched nothing: inside a transaction, it would hold a lock on every table'
    WHEN NOT EXISTS (TABLE extension)
        THEN 'searched nothing: this database lacks the native extension luhn_ext, version 0.3.0 or later'
    WHEN NOT (SELECT pg_catalog.has_schema_privilege(schema, 'USAGE')
                 AND pg_catalog.has_function_privilege(function, 'EXECUTE') FROM extension)
        THEN 'searched nothing: this role may not call luhn_has_card'
    END AS problem
\gset luhn_

\if :{?luhn_problem}
\else

---- 2. Compare the catalog with the log. This sets the next jobs, and the findings so far.

SET luhn_search.compare = $compare$
SET LOCAL search_path = pg_catalog, pg_temp;
SET LOCAL jit = off;

DO $do$
DECLARE
    pattern constant text := current_setting('luhn_search.tables');
    has_stopped constant boolean :=
        current_setting('luhn_search.next_job')::integer <> json_array_length(current_setting('luhn_search.jobs')::json) + 1;
    jobs json;
    findings json;
BEGIN
    -- This is one statement, so it sees the catalog at one moment.
    WITH RECURSIVE selected(oid) AS (
        -- A name matches with or without its quotes, and stands for the table's partitions and children too.
        SELECT c.oid FROM pg_class AS c JOIN pg_namespace AS n ON n.oid = relnamespace
        WHERE relkind IN ('r', 'm', 'f', 'p') AND (format('%I.%I', nspname, relname) COLLATE "default" ~ pattern
                                                OR format('%s.%s', nspname, relname) COLLATE "default" ~ pattern)
        UNION
        SELECT inhrelid FROM selected JOIN pg_inherits ON inhparent = oid
    ), tables AS (
        -- A scan holds for one version of a table. To replace, rename, rewrite or truncate the table, or to add a
        -- column, makes another. The name is escaped, since a job passes through psql in the client's encoding.
        SELECT c.oid, nspname, relname, name,
               jsonb_build_object('oid', c.oid, 'file', relfilenode, 'columns', relnatts,
                                  'name', encode(convert_to(name, getdatabaseencoding()), 'escape')) AS version
        FROM selected JOIN pg_class AS c USING (oid) JOIN pg_namespace AS n ON n.oid = relnamespace,
             format('%I.%I', nspname, relname) AS name
        -- A partitioned table has no rows of its own. PostgreSQL's own tables have OIDs under 16384.
        WHERE relkind <> 'p' AND c.oid >= 16384
    ), log AS (
        SELECT entry.*
        FROM generate_series(0, 60) AS part,
             unnest(string_to_array(current_setting('luhn_search.log_' || part), chr(10), '')) AS line,
             jsonb_to_record(line::jsonb) AS entry(version jsonb, attnum integer, name text, is_split boolean, findings jsonb)
        WHERE line IS NOT NULL
    ), unaccounted AS (
        SELECT * FROM (
            SELECT *, 0 AS attnum, NULL AS field FROM tables
            UNION ALL
            SELECT tables.*, attnum, attname FROM tables JOIN pg_attribute ON attrelid = oid
            WHERE version IN (SELECT version FROM log WHERE is_split) AND attnum > 0 AND NOT attisdropped) AS wanted
        WHERE (version, attnum) NOT IN (SELECT version, attnum FROM log)
    ), logged AS (
        SELECT name, version IN (SELECT version FROM tables) AS is_current, finding.*
        FROM log, jsonb_to_recordset(log.findings) AS finding(field text, hits bigint, not_searched text)
    )
    SELECT (SELECT json_agg(job) FROM (
               SELECT row_number() OVER (ORDER BY nspname, relname, attnum) AS number, count(*) OVER () AS total,
                      version, attnum
               FROM unaccounted) AS job),
           (SELECT json_agg(finding) FROM (
               -- A hit stays, whatever became of its table. A reason goes with the version that it was for.
               (SELECT DISTINCT ON (name, field) name, field, hits, not_searched FROM logged WHERE hits > 0
                ORDER BY name, field, is_current DESC, hits DESC)
               UNION ALL
               SELECT name, field, NULL, not_searched FROM logged WHERE hits IS NULL AND is_current
               UNION ALL
               SELECT name, field, NULL, CASE WHEN has_stopped THEN 'the search was cancelled, by the error that stderr shows'
                                              ELSE 'created, changed or failed in the last round of the search' END
               FROM unaccounted) AS finding)
    INTO jobs, findings;

    PERFORM set_config('luhn_search.jobs', coalesce(jobs, '[]')::text, false),
            set_config('luhn_search.findings', coalesce(findings, '[]')::text, false),
            set_config('luhn_search.round', (current_setting('luhn_search.round')::integer + 1)::text, false),
            set_config('luhn_search.next_job', CASE WHEN has_stopped THEN '0' ELSE '1' END, false),
            set_config('luhn_search.idle_since', date_part('epoch', clock_timestamp())::numeric::text, false);
END $do$
$compare$;

---- 3. Write the query that counts the hits in each column of the table $1, or in its column number $2.
-- $3 is the name of luhn_has_card. In the pieces of that query, VALUE stands for a column as text.

SET luhn_search.write_query = $write_query$
WITH RECURSIVE pieces AS (SELECT
    '{bool,int2,int4,oid,float4,uuid,date,time,timetz,timestamp,timestamptz,interval,inet,cidr,macaddr,macaddr8}'::name[]
        AS cannot_hold_card,

    -- These two lists are applied with replace(), in order. \B stands for a true backslash meanwhile.
    -- In JSON, line ends and digits become themselves, and other control characters end a number.
    ARRAY[['\\', '\B'], ['\r', E'\r'], ['\n', E'\n'], ['\u003d', '='], ['\u003', ''], ['\uff1', ''], ['\uFF1', ''],
          ['\u000', '?%0'], ['\u001', '?%1'], ['\B', '\']]
        AS json_escapes,

    -- bytea writes bytes in octal. Line ends and full-width digits become themselves, a UTF-8 dash or space
    -- becomes one byte, and then each such byte becomes an escape that the wide rule reads as a space.
    ARRAY[['\\', '\B'], ['\015', E'\r'], ['\012', E'\n'], ['\357\274\230', '8'], ['\357\274\231', '9'], ['\357\274\22', ''],
          ['\357\274\', '\'], ['\342\200\', '\'], ['\342\201\', '\'], ['\342\210\', '\'], ['\343\200\', '\'], ['\302\', '\'],
          ['\0', '\u00'], ['\1', '\u00'], ['\2', '\u00'], ['\3', '\u00'], ['\B', '\']]
        AS octal_escapes,

    -- This writes out a number such as 5.1051051051051e+15, by adding zeros and cutting the digits to length.
    $$regexp_replace(regexp_replace(VALUE, '\m(\d)\.(\d{1,15})[eE]\+?(1[345])\M', '\1\2000000000000000e\3', 'g'),
                     '\m(?:(\d{14})0*e13|(\d{15})0*e14|(\d{16})0*e15)\M', '\1\2\3', 'g')$$
        AS without_exponents,

    -- A tsvector sorts its words. This puts those with digits back in the order of their positions.
    $$(SELECT string_agg(CASE step WHEN 1 THEN ' ' ELSE '|' END || word, '' ORDER BY place) AS words
       FROM (SELECT vector, found[1] AS word, place, place - lag(place) OVER (PARTITION BY vector ORDER BY place) AS step
             FROM unnest(string_to_array(VALUE, '"')) AS vector,
                  regexp_matches(vector, '''([^'']*\d\d[^'']*)'':(\d+[ABC]?(?:,\d+[ABC]?)*)', 'g') AS found,
                  unnest(string_to_array(translate(found[2], 'ABC', ''), ',')::numeric[]) AS place) AS placed
       GROUP BY vector) AS vectors$$
        AS words_in_order,

    -- Escapes take several times the memory of the bytes, so a long bytea is read in slices that overlap.
    $$(SELECT VALUE || ''::bytea AS whole OFFSET 0) AS fetched, generate_series(1, octet_length(whole), 1000000) AS start$$
        AS slices

), readings AS (
    -- The ways to read each type. Where only_if holds, the body is searched, after the replacements. A reading with
    -- parts has a body for each row of that FROM item. The first reading is for all types but bytea.
    SELECT reading.* FROM pieces, LATERAL (VALUES
        (NULL::name[],     'true', NULL, 'VALUE', NULL::text[]),
        ('{json,jsonb}',   $$strpos(VALUE, '\') > 0$$, NULL, 'VALUE', json_escapes),
        ('{json}',         $$octet_length(VALUE) < 10000000 AND VALUE LIKE ANY ('{%e1%,%E1%,%e+1%,%E+1%}')$$,
                           NULL, without_exponents, NULL),
        ('{float8,point}', $$strpos(VALUE, 'e+15') > 0$$, NULL, without_exponents, NULL),
        ('{money}',        $$VALUE LIKE '%,___,___,___%'$$, NULL, $$regexp_replace(VALUE, ',(\d{3})(?=[,.])', '\1', 'g')$$, NULL),
        ('{money}',        $$VALUE LIKE '%,___,___,___%'$$, NULL, $$regexp_replace(VALUE, '[,.](\d\d)', '\1', 'g')$$, NULL),
        ('{ltree}',        'true', NULL, 'VALUE', ARRAY[['.', '|'], ['_', ' ']]),
        ('{tsvector}',     $$VALUE ~ '\d{4}'':(\w+,|.*\d{4}'':)'$$, words_in_order, 'words', NULL),
        ('{bytea}',        'true', NULL, 'VALUE', octal_escapes),
        ('{bytea column}', 'octet_length(VALUE) <= 1000000', NULL, $$encode(VALUE, 'escape')$$, octal_escapes),
        ('{bytea column}', 'octet_length(VALUE) > 1000000',
                           slices, $$encode(substr(whole, start, 1001000), 'escape')$$, octal_escapes)
    ) AS reading(types, only_if, parts, body, replacements)

), inner_types(attnum, type, depth) AS (
    -- The types inside each column. An array, a row or a range doubles the backslashes of what it holds.
    -- Here and below, OFFSET 0 looks a type up by its index. A join would read all of pg_type for each table.
    SELECT attnum, atttypid, 0 FROM pg_attribute WHERE attrelid = $1 AND attnum > 0 AND NOT attisdropped AND $2 IN (0, attnum)
    UNION
    SELECT attnum, inner_type, depth + (typtype <> 'd')::integer
    FROM inner_types, LATERAL (SELECT * FROM pg_type WHERE oid = type OFFSET 0) AS t, LATERAL (
        SELECT typbasetype WHERE typtype = 'd'
        UNION ALL SELECT typelem WHERE typtype = 'b' AND typcategory = 'A' AND typelem <> 0
        UNION ALL SELECT rngsubtype FROM pg_range WHERE rngtypid = t.oid
        UNION ALL SELECT atttypid FROM pg_attribute WHERE attrelid = typrelid AND attnum > 0 AND NOT attisdropped
    ) AS inside(inner_type)

), leaves AS (
    -- Those of the types that have no other inside them, and could hold a card.
    SELECT attnum, depth + (typname = 'hstore')::integer AS depth,
           CASE WHEN typtype <> 'b' THEN 'other' WHEN typname = 'bytea' AND depth = 0 THEN 'bytea column' ELSE typname END AS type,
           typtype = 'b' AND t.oid >= 16384 AND typname NOT IN ('citext', 'hstore', 'ltree') AS is_third_party
    FROM pieces, inner_types, LATERAL (SELECT * FROM pg_type WHERE oid = inner_types.type OFFSET 0) AS t
    WHERE typtype IN ('e', 'm', 'p') OR typtype = 'b' AND (typcategory <> 'A' OR typelem = 0) AND typname <> ALL (cannot_hold_card)

), tests AS (
    -- A test for each reading of each leaf. A subquery cannot run in a parallel worker, so the filter of the scan
    -- has only the condition of a reading with parts.
    SELECT attnum, condition || CASE WHEN parts IS NULL THEN ' AND ' || has_card ELSE '' END AS filter,
           condition || ' AND ' || coalesce('EXISTS (SELECT FROM ' || source || ' WHERE ' || has_card || ')', has_card) AS test
    FROM leaves JOIN readings ON coalesce(type = ANY (types), type NOT IN ('bytea', 'bytea column')),
         format(CASE depth WHEN 0 THEN 'c%s' ELSE $$replace(c%s, repeat('\', %s), '\')$$ END, attnum, 1 << least(depth, 16)) AS value,
         replace(only_if, 'VALUE', value) AS condition,
         replace(parts, 'VALUE', value) AS source,
         LATERAL (SELECT format($$%s(%s%s%s, 'wide'::text)$$, $3, repeat('replace(', count(*)::integer), replace(body, 'VALUE', value),
                                string_agg(format(', %L, %L)', replacements[i][1], replacements[i][2]), '' ORDER BY i))
                  FROM generate_subscripts(replacements, 1) AS i) AS built(has_card)

), columns AS (
    -- Each column as text, with all its tests. concat() calls a type's output function. A cast could be any user's code.
    SELECT attnum, attname, has_column_privilege($1, attnum, 'SELECT') AS is_readable,
           bool_or(is_third_party OR attgenerated = 'v') AS runs_other_code,
           format(CASE WHEN bool_and(type = 'bytea column') THEN 't.%I::bytea'
                       WHEN bool_and(type IN ('text', 'varchar') AND depth = 0) THEN 't.%I::text COLLATE "C"'
                       ELSE 'concat(t.%I) COLLATE "C"' END, attname) || ' AS c' || attnum AS value,
           string_agg(DISTINCT filter, ' OR ') AS filter, string_agg(DISTINCT test, ' OR ') AS test
    FROM pg_attribute JOIN leaves USING (attnum) JOIN tests USING (attnum)
    WHERE attrelid = $1 GROUP BY attnum, attname
)
SELECT array_agg(attname ORDER BY attnum) AS fields,
       ARRAY(SELECT attname FROM columns WHERE NOT is_readable) AS unreadable_fields,
       bool_or(runs_other_code) AS runs_other_code,
       format('SELECT ARRAY[%s] FROM (SELECT %s FROM ONLY %s AS t %s) AS texts WHERE %s',
              string_agg(format('count(*) FILTER (WHERE %s)', test), ', ' ORDER BY attnum),
              string_agg(value, ', '), $1,
              -- With OFFSET, a value that is read in several ways becomes text only once. A bare 0 would
              -- need a cast, and that keeps the filter out of the parallel workers.
              CASE WHEN bool_or(value LIKE 'concat%' AND filter LIKE '% OR %') THEN $$OFFSET '0'$$ END,
              string_agg(filter, ' OR ')) AS text
FROM columns WHERE is_readable
$write_query$;

---- 4. Scan the table of one job. The outcome has "findings", or a "failure", or neither if the table is no longer there.

SET luhn_search.scan = $scan$
SET LOCAL lock_timeout = '3s';
SET LOCAL search_path = pg_catalog, pg_temp;
SET LOCAL row_security = off;  -- A policy then raises an error, and cannot hide rows.
SET LOCAL standard_conforming_strings = on;
SET LOCAL bytea_output = escape;
SET LOCAL extra_float_digits = 1;
SET LOCAL lc_monetary = 'C';
SET LOCAL jit = off;
SET LOCAL parallel_tuple_cost = 0.001;  -- Few rows pass the filter. At 0, PostgreSQL 13 and 14 filter after the workers.

DO $do$
DECLARE
    job constant jsonb := current_setting('luhn_search.job');
    relation constant regclass := (job #>> '{version,oid}')::oid;
    name constant text := convert_from(decode(job #>> '{version,name}', 'escape'), getdatabaseencoding());
    refusal text;
    query record;
    hits bigint[];
    outcome jsonb;
BEGIN
    SELECT CASE WHEN relkind = 'f' THEN 'a foreign table, whose rows are on another server'
                WHEN pg_is_other_temp_schema(relnamespace) THEN 'a temporary table of another session' END
    INTO refusal FROM pg_class WHERE oid = relation;
    IF refusal IS NULL THEN
        BEGIN
            -- This takes the lock and checks the rights. It reads no row, so its error can be shown.
            EXECUTE format('SELECT FROM ONLY %s LIMIT 0', name);
        EXCEPTION
            WHEN lock_not_available THEN refusal := 'locked by another session';
            WHEN OTHERS THEN refusal := SQLERRM;
        END;
    END IF;

    IF NOT EXISTS (SELECT FROM pg_class AS c JOIN pg_namespace AS n ON n.oid = relnamespace
                   WHERE c.oid = relation AND format('%I.%I', nspname, relname) = name) THEN
        outcome := '{}';
    ELSIF refusal IS NOT NULL THEN
        outcome := jsonb_build_object('findings', ARRAY[jsonb_build_object('not_searched', refusal)]);
    ELSE
        EXECUTE current_setting('luhn_search.write_query') INTO query
        USING relation, (job ->> 'attnum')::integer, current_setting('luhn_search.schema') || '.luhn_has_card';

        IF query.fields IS NULL THEN
            NULL;  -- No column that this role may read can hold a card.
        ELSIF pg_is_in_recovery() AND NOT query.runs_other_code THEN
            -- Inside an EXCEPTION block, a conflict with recovery would end the connection. PostgreSQL's own
            -- errors here quote no value, so they may reach psql.
            EXECUTE query.text INTO hits;
        ELSE
            BEGIN
                EXECUTE query.text INTO hits;
            EXCEPTION WHEN OTHERS THEN
                outcome := jsonb_build_object('failure', 'failed with SQLSTATE ' || SQLSTATE);
            END;
        END IF;

        IF outcome IS NULL THEN
            SELECT jsonb_build_object('findings', coalesce(jsonb_agg(finding), '[]')) INTO outcome
            FROM (SELECT field, n AS hits, NULL AS not_searched FROM unnest(query.fields, hits) AS counts(field, n) WHERE n > 0
                  UNION ALL
                  SELECT unnest(query.unreadable_fields), NULL, 'permission denied for this column') AS finding;
        END IF;
    END IF;
    PERFORM set_config('luhn_search.outcome', outcome::text, false);
END $do$
$scan$;

---- 5. Log the outcome of one job, show it on stderr, and let the next job run.

SET luhn_search.report = $report$
SET LOCAL search_path = pg_catalog, pg_temp;

DO $do$
DECLARE
    job constant jsonb := current_setting('luhn_search.job');
    name constant text := convert_from(decode(job #>> '{version,name}', 'escape'), getdatabaseencoding());
    only_field constant text := (SELECT attname FROM pg_attribute
                                 WHERE attrelid = (job #>> '{version,oid}')::oid AND attnum = (job ->> 'attnum')::smallint);
    log constant text := 'luhn_search.log_' || (job ->> 'number')::integer % 61;
    elapsed constant interval := now() - to_timestamp(current_setting('luhn_search.idle_since')::float8);
    outcome constant jsonb := nullif(current_setting('luhn_search.outcome'), '');
    findings jsonb := outcome -> 'findings';
    failure text := outcome ->> 'failure';
    is_split boolean;
    progress text;
BEGIN
    -- An error that reached psql left no outcome, so its cause must be inferred.
    IF outcome IS NULL AND elapsed >= nullif(current_setting('statement_timeout'), '0')::interval THEN
        findings := jsonb_build_array(jsonb_build_object('field', only_field, 'not_searched', 'timed out'));
    ELSIF outcome IS NULL AND pg_is_in_recovery() THEN
        failure := 'failed on a standby, with the error that stderr shows';
    ELSIF outcome IS NULL THEN
        RETURN;  -- The scan was cancelled. No other job runs, since next_job stays.
    END IF;

    is_split := failure IS NOT NULL AND job ->> 'attnum' = '0';
    IF failure IS NOT NULL AND NOT is_split THEN
        findings := jsonb_build_array(jsonb_build_object('field', only_field, 'not_searched', failure));
    END IF;

    IF is_split OR findings IS NOT NULL THEN
        PERFORM set_config(log, current_setting(log) || chr(10)
            || (job || jsonb_build_object('name', name, 'is_split', is_split, 'findings', findings))::text, false);
    END IF;
    PERFORM set_config('luhn_search.next_job', ((job ->> 'number')::integer + 1)::text, false),
            set_config('luhn_search.outcome', '', false),
            set_config('luhn_search.idle_since', date_part('epoch', clock_timestamp())::numeric::text, false);

    progress := concat_ws('.', name, quote_ident(only_field)) || ': ' || CASE
        WHEN is_split THEN 'failed, and will be searched one column at a time'
        WHEN findings IS NULL THEN 'dropped or renamed since it was listed'
        WHEN findings = '[]' THEN 'hits=0'
        ELSE (SELECT string_agg(concat_ws(' ', field, 'hits=' || hits, 'not searched (' || not_searched || ')'), ', ')
              FROM jsonb_to_recordset(findings) AS finding(field text, hits bigint, not_searched text)) END;
    -- Even the name of a table or a column could be a card.
    EXECUTE format($$SELECT %s.luhn_redact_cards($1, 'wide')$$, current_setting('luhn_search.schema')) INTO progress USING progress;
    BEGIN
        PERFORM convert_to(progress, pg_client_encoding());
    EXCEPTION WHEN data_exception THEN
        PERFORM set_config('client_encoding', getdatabaseencoding(), true);  -- The client's encoding cannot hold a name.
    END;
    RAISE INFO '%/% %', job ->> 'number', job ->> 'total', progress;
END $do$
$report$;

---- 6. Make the first comparison, and run the rounds.

\set luhn_problem 'searched nothing: the error above stopped it'
SET LOCAL search_path = pg_catalog, pg_temp \;
SET luhn_search.schema = :'luhn_schema' \;
SET luhn_search.tables = :'luhn_tables' \;
SET luhn_search.round = 0 \;
SET luhn_search.jobs = '[]' \;
SET luhn_search.next_job = 1 \;
SET luhn_search.outcome = '' \;
DO $$
BEGIN
    PERFORM set_config('luhn_search.log_' || part, '', false) FROM generate_series(0, 60) AS part;
    EXECUTE current_setting('luhn_search.compare');
END $$ \;
SELECT CASE WHEN :'luhn_tables' <> '' AND current_setting('luhn_search.jobs') = '[]'
            THEN 'searched nothing: no table matches the psql variable "tables"' END AS problem
\gset luhn_

\if :{?luhn_problem}
\else

-- Each row is sent as a transaction of its own. In READ COMMITTED, a scan sees what was committed while it waited
-- for its lock. A round with no jobs has no rows, so the comparison before it stays the closing one.
SET LOCAL search_path = pg_catalog, pg_temp \;
SELECT command FROM (
    SELECT (job ->> 'number')::integer AS number, step_number, format($$
        SET TRANSACTION ISOLATION LEVEL READ COMMITTED, READ ONLY;
        SET LOCAL luhn_search.job = %L;
        DO 'BEGIN
            IF pg_catalog.current_setting(''luhn_search.next_job'') = ''%s'' THEN
                EXECUTE pg_catalog.current_setting(''luhn_search.%s'');
            END IF;
        END'$$, job, job ->> 'number', step) AS command
    FROM json_array_elements(current_setting('luhn_search.jobs')::json) AS job,
         (VALUES (1, 'scan'), (2, 'report')) AS steps(step_number, step)
    UNION ALL
    SELECT NULL, NULL, $$DO 'BEGIN EXECUTE pg_catalog.current_setting(''luhn_search.compare''); END'$$
    WHERE current_setting('luhn_search.jobs') <> '[]') AS commands
WHERE current_setting('luhn_search.next_job') <> '0'
ORDER BY number NULLS LAST, step_number
\gexec
\gexec
\gexec

---- 7. Print the findings of the last comparison, and check that it was the closing one.

\set luhn_problem 'stopped early, by the error above. Some tables may not have been searched.'
-- psql leaves this variable as it is if it cannot write a result, as to a full disk.
\set ERROR true
SET LOCAL search_path = pg_catalog, pg_temp \;
DO $$
BEGIN
    PERFORM convert_to(current_setting('luhn_search.findings'), pg_client_encoding());
EXCEPTION WHEN data_exception THEN
    PERFORM set_config('client_encoding', getdatabaseencoding(), true);  -- As in part 5.
END $$ \;
SELECT :luhn_schema.luhn_redact_cards(name, 'wide') AS relation, :luhn_schema.luhn_redact_cards(field, 'wide') AS field,
       hits, :luhn_schema.luhn_redact_cards(not_searched, 'wide') AS not_searched
FROM json_to_recordset(current_setting('luhn_search.findings')::json) AS findings(name text, field text, hits bigint, not_searched text)
ORDER BY relation, field;

\if :ERROR
\else
    SET LOCAL search_path = pg_catalog, pg_temp \;
    SELECT CASE WHEN current_setting('luhn_search.next_job') = '1'
                 AND (current_setting('luhn_search.jobs') = '[]' OR current_setting('luhn_search.round') = '4')
                THEN NULL ELSE :'luhn_problem' END AS problem
    \gset luhn_
\endif

\endif

---- 8. Put everything back, and set the exit status.

SET LOCAL search_path = pg_catalog, pg_temp \;
DO $$
BEGIN
    PERFORM set_config('luhn_search.log_' || part, '', false) FROM generate_series(0, 60) AS part;
    PERFORM set_config('luhn_search.' || name, '', false)
    FROM unnest('{compare,write_query,scan,report,schema,tables,round,jobs,next_job,outcome,findings,idle_since}'::text[]) AS name;
END $$;

\endif

\set AUTOCOMMIT :luhn_autocommit
\set QUIET :luhn_quiet
\set VERBOSITY :luhn_verbosity
\unset luhn_autocommit \unset luhn_quiet \unset luhn_verbosity \unset luhn_tables \unset luhn_schema
\if :{?luhn_problem}
    \warn search_cards.sql :luhn_problem
    -- psql has no command that sets a status. \d fails for a missing table, and unlike an SQL error, it is silent under -q
    -- and leaves an open transaction alive. Its line restores ON_ERROR_STOP, which psql reads at the start of a line.
    \set ON_ERROR_STOP on
    \set ON_ERROR_STOP :luhn_on_error_stop \unset luhn_on_error_stop \unset luhn_problem \d pg_catalog.search_cards_stopped_early
\endif
\set ON_ERROR_STOP :luhn_on_error_stop
\unset luhn_on_error_stop
