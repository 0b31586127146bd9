-- Searches every row of every table in one database for the card numbers that luhn_clean_cards would remove.
--
--     psql -Xq --csv -f search_cards.sql DATABASE >findings.csv
--
-- Add -v tables=REGEX to search only the tables whose schema.name matches, and -v skip=REGEX to leave out the columns
-- whose schema.table.column does. Add -v keep=REGEX to pass over numbers that you keep. docs/search.md has more.
--
-- It writes nothing and creates nothing, so it runs on a standby. Each table gets one read-only transaction
-- and one scan. It prints counts and names, and never a value.
--
-- If it exits with status 0, every selected table that exists at its end was scanned as it then stood, can hold no card
-- outside its skipped columns, or has a line under not_searched. For that, it compares the catalog with a log of its scans:
--
--     compare   lists a job for each table that the log does not account for (parts 2 and 3)
--     scan      runs the query of one job (parts 2, 4 and 5)
--     report    adds the outcome of that job to the log (part 6)
--
-- A round is a scan and a report for each job, and then a new comparison. There are three rounds at most.
-- psql has no loop, and a function would have to be created. So the code of those steps is kept in settings of
-- this connection, named luhn_search.*, and \gexec runs it. The state is kept there too (part 7).

---- 1. Refuse to start where the search cannot work.

\set luhn_autocommit :AUTOCOMMIT
\set luhn_on_error_stop :ON_ERROR_STOP
\set luhn_quiet :QUIET
\set luhn_verbosity :VERBOSITY
\set luhn_fetch_count :FETCH_COUNT
\set luhn_tables :tables \set luhn_skip :skip \set luhn_keep :keep

-- A table that fails must not stop the search, and an error must not show a value in its DETAIL or CONTEXT.
\set AUTOCOMMIT on
\set ON_ERROR_STOP off
\set QUIET on
\set VERBOSITY terse
\set FETCH_COUNT 0

-- The search fails if luhn_problem is set at its end. A query that succeeds and finds no problem unsets it.
\set luhn_problem 'searched nothing: the error above stopped it'
SELECT extnamespace::pg_catalog.regnamespace AS schema, tables, skip, keep, 'searched nothing: ' || CASE
    WHEN pg_catalog.now() <> pg_catalog.statement_timestamp() THEN 'inside a transaction, it would hold a lock on every table'
    WHEN p.oid IS NULL THEN 'this database lacks the native extension luhn_ext, version 0.4.0 or later'
    WHEN NOT pg_catalog.has_schema_privilege(extnamespace, 'USAGE') OR NOT pg_catalog.has_function_privilege(p.oid, 'EXECUTE')
        THEN 'this role may not call luhn_clean_cards' END AS problem
FROM (SELECT CASE WHEN :{?tables} THEN :'luhn_tables' ELSE '' END AS tables,
             CASE WHEN :{?skip} THEN :'luhn_skip' ELSE '' END AS skip,
             CASE WHEN :{?keep} THEN :'luhn_keep' ELSE '' END AS keep) AS options
LEFT JOIN (pg_catalog.pg_extension JOIN pg_catalog.pg_proc AS p ON pronamespace = extnamespace)
       ON extname = 'luhn_ext' AND proname = 'luhn_clean_cards' AND prosrc = 'luhn_clean_cards_text_wrapper'
\gset luhn_

\if :{?luhn_problem}
\else

---- 2. List the leaves of the types $1: the innermost types in each that could hold a card.

SET luhn_search.leaves = $leaves$
WITH RECURSIVE inner_types(atttypid, type, depth, is_in_row) AS (
    -- An array, a row or a range doubles the backslashes of what it holds, and depth counts those.
    -- Here and below, OFFSET 0 looks a type up by its index. A join would read all of pg_type for each table.
    SELECT type, type, 0, false FROM unnest($1) AS type
    UNION
    SELECT atttypid, inner_type, depth + (typtype <> 'd')::integer, is_in_row OR typtype IN ('c', 'r')
    FROM inner_types, LATERAL (SELECT * FROM pg_type WHERE oid = type OFFSET 0) AS t, LATERAL (
        SELECT typbasetype WHERE typtype = 'd'
        UNION ALL SELECT typelem WHERE typtype = 'b' AND typcategory = 'A' AND typelem <> 0
        UNION ALL SELECT rngsubtype FROM pg_range WHERE rngtypid = t.oid
        UNION ALL SELECT atttypid FROM pg_attribute WHERE attrelid = typrelid AND attnum > 0 AND NOT attisdropped
    ) AS inside(inner_type)
), leaves AS (
    -- A "column" is read as its own type, and all else as text. An hstore and a jsonb[] are cleaned as one document.
    SELECT atttypid, depth + (typname = 'hstore')::integer AS depth,
           CASE WHEN typtype <> 'b' THEN 'other'
                WHEN depth = 0 AND typname IN ('bytea', 'json', 'jsonb') THEN typname || ' column'
                WHEN (typname, depth) = ('hstore', 0) OR (typname, depth) = ('jsonb', 1) AND NOT is_in_row THEN 'to_jsonb column'
                ELSE typname END AS type,
           typtype = 'b' AND t.oid >= 16384 AND typname NOT IN ('citext', 'hstore', 'ltree') AS is_third_party
    FROM inner_types, LATERAL (SELECT * FROM pg_type WHERE oid = inner_types.type OFFSET 0) AS t
    WHERE typtype IN ('e', 'm', 'p') OR typtype = 'b' AND (typcategory <> 'A' OR typelem = 0) AND typname <> ALL (
        '{bool,int2,int4,oid,float4,uuid,date,time,timetz,timestamp,timestamptz,interval,inet,cidr,macaddr,macaddr8}')
)$leaves$;

---- 3. Compare the catalog with the log. A job is a table, or one column of a table whose scan failed.

SET luhn_search.compare = $compare$
SET LOCAL jit = off;
DO $do$
DECLARE
    pattern constant text := current_setting('luhn_search.tables');
    skip constant text := nullif(current_setting('luhn_search.skip'), '');
    previous constant json := current_setting('luhn_search.comparison');
    round constant integer := (previous ->> 'round')::integer + 1;
    has_stopped constant boolean := current_setting('luhn_search.next_job')::integer <= json_array_length(previous -> 'jobs');
    cardless_types oid[];  -- A table with only these, or with no data, needs no job and gets no line.
    comparison json;
BEGIN
    EXECUTE current_setting('luhn_search.leaves') || 'SELECT ARRAY(SELECT unnest($1) EXCEPT SELECT atttypid FROM leaves)'
    INTO cardless_types USING ARRAY(SELECT DISTINCT atttypid FROM pg_attribute);

    -- This is one statement, so it sees the catalog at one moment.
    WITH RECURSIVE selected(oid) AS (
        -- Unless the pattern has a quote, a name matches without its quotes too. It stands for its partitions and children.
        SELECT c.oid FROM pg_class AS c JOIN pg_namespace AS n ON n.oid = relnamespace
        WHERE relkind IN ('r', 'm', 'f', 'p') AND (format('%I.%I', nspname, relname) COLLATE "default" ~ pattern
              OR strpos(pattern, '"') = 0 AND format('%s.%s', nspname, relname) COLLATE "default" ~ pattern)
        UNION
        SELECT inhrelid FROM selected JOIN pg_inherits ON inhparent = oid
    ), tables AS (
        -- A scan holds for one version of a table. To replace, rename, rewrite or truncate it, or to change the columns to
        -- read, makes another. The name is escaped, since a job passes through psql in the client's encoding.
        SELECT c.oid, nspname, relname, name, relispopulated,
               jsonb_build_object('oid', c.oid, 'file', relfilenode, 'columns', relnatts, 'skipped', ARRAY(
                   SELECT attnum FROM pg_attribute WHERE attrelid = c.oid AND attnum > 0 AND atttypid <> ALL (cardless_types)
                   AND format('%s.%s.%s', nspname, relname, attname) COLLATE "default" ~ skip ORDER BY attnum),
                   'name', encode(convert_to(name, getdatabaseencoding()), 'escape')) AS version
        FROM selected JOIN pg_class AS c USING (oid) JOIN pg_namespace AS n ON n.oid = relnamespace,
             format('%I.%I', nspname, relname) AS name
        -- A partitioned table has no rows of its own. PostgreSQL's own tables have OIDs under 16384.
        WHERE relkind <> 'p' AND c.oid >= 16384
    ), log AS (
        SELECT entry.* FROM generate_series(0, 60) AS part,
             jsonb_to_recordset(('[' || ltrim(current_setting('luhn_search.log_' || part), ',') || ']')::jsonb)
             AS entry(version jsonb, attnum integer, name text, is_split boolean, findings jsonb)
    ), wanted AS (
        SELECT DISTINCT tables.*, CASE WHEN is_split THEN attnum ELSE 0 END AS attnum, CASE WHEN is_split THEN attname END AS field
        FROM (SELECT *, version IN (SELECT version FROM log WHERE is_split) AS is_split FROM tables) AS tables
        JOIN pg_attribute ON attrelid = oid WHERE relispopulated AND attnum > 0 AND atttypid <> ALL (cardless_types)
        AND NOT version -> 'skipped' @> to_jsonb(attnum)
    ), unaccounted AS (
        SELECT * FROM wanted WHERE (version, attnum) NOT IN (SELECT version, attnum FROM log)
    ), logged AS (
        SELECT name, version IN (SELECT version FROM tables) AS is_current, finding.*
        FROM log, jsonb_to_recordset(log.findings) AS finding(field text, hits bigint, not_searched text)
    ), jobs AS (
        SELECT row_number() OVER (ORDER BY nspname, relname, attnum) AS number, count(*) OVER () AS total, version, attnum
        FROM unaccounted WHERE NOT has_stopped
    ), findings AS (
        -- A hit stays, whatever became of its table. A reason goes with the version that it was for.
        (SELECT DISTINCT ON (name, field) name, field, hits, not_searched FROM logged WHERE hits > 0
         ORDER BY name, field, is_current DESC, hits DESC)
        UNION ALL
        SELECT name, field, NULL, not_searched FROM logged WHERE hits IS NULL AND is_current
        UNION ALL
        SELECT name, field, NULL, CASE WHEN has_stopped THEN 'the search was cancelled, by the error that stderr shows'
                                       ELSE 'created, changed or failed in the last round of the search' END
        FROM unaccounted
    )
    SELECT json_build_object('jobs', ARRAY(SELECT jobs FROM jobs), 'findings', ARRAY(SELECT findings FROM findings),
                             'round', round, 'is_closing', NOT has_stopped AND (round = 4 OR NOT EXISTS (TABLE jobs)),
                             'has_tables', count(*) > 0, 'skipped', coalesce(sum(jsonb_array_length(version -> 'skipped')), 0))
    INTO comparison FROM tables;

    PERFORM set_config('luhn_search.comparison', comparison::text, false),
            set_config('luhn_search.next_job', '1', false),
            set_config('luhn_search.idle_since', date_part('epoch', clock_timestamp())::numeric::text, false);
END $do$
$compare$;

---- 4. Write the query that counts the hits in each column of the table $2, or in its column number $3, but
-- not in the columns $4. This goes on from part 2. In the fragments of that query, VALUE stands for a column as text.

SET luhn_search.write_query = $write_query$,
fragments AS (SELECT
    -- These two lists are applied with replace(), in order. \B stands for a true backslash meanwhile.
    -- In JSON, line ends and digits become themselves, and other control characters end a number.
    ARRAY[['\\', '\B'], ['\r', E'\r'], ['\n', E'\n'], ['\u003d', '='], ['\u003', ''], ['\uff1', ''], ['\uFF1', ''],
          ['\u000', '?%0'], ['\u001', '?%1'], ['\B', '\']] AS json_escapes,

    -- bytea writes bytes in octal. Line ends and full-width digits become themselves, a UTF-8 dash or space
    -- becomes one byte, and then each such byte becomes an escape that the wide rule reads as a space.
    ARRAY[['\\', '\B'], ['\015', E'\r'], ['\012', E'\n'], ['\357\274\230', '8'], ['\357\274\231', '9'], ['\357\274\22', ''],
          ['\357\274\', '\'], ['\342\200\', '\'], ['\342\201\', '\'], ['\342\210\', '\'], ['\343\200\', '\'], ['\302\', '\'],
          ['\0', '\u00'], ['\1', '\u00'], ['\2', '\u00'], ['\3', '\u00'], ['\B', '\']] AS octal_escapes,

    -- This writes out a number such as 5.1051051051051e+15, by adding zeros and cutting the digits to length.
    $$regexp_replace(regexp_replace(VALUE, '\m(\d)\.(\d{1,15})[eE]\+?(1[345])\M', '\1\2000000000000000e\3', 'g'),
                     '\m(?:(\d{14})0*e13|(\d{15})0*e14|(\d{16})0*e15)\M', '\1\2\3', 'g')$$ AS without_exponents,

    -- A tsvector sorts its words. This puts those with digits back in the order of their positions.
    $$(SELECT string_agg(CASE step WHEN 1 THEN ' ' ELSE '|' END || word, '' ORDER BY place) AS words
       FROM (SELECT vector, found[1] AS word, place, place - lag(place) OVER (PARTITION BY vector ORDER BY place) AS step
             FROM unnest(string_to_array(VALUE, '"')) AS vector,
                  regexp_matches(vector, '''([^'']*\d\d[^'']*)'':(\d+[ABC]?(?:,\d+[ABC]?)*)', 'g') AS found,
                  unnest(string_to_array(translate(found[2], 'ABC', ''), ',')::numeric[]) AS place) AS placed
       GROUP BY vector) AS vectors$$ AS words_in_order,

    -- Escapes take several times the memory of the bytes, so a long bytea is read in slices that overlap.
    $$(SELECT VALUE || ''::bytea AS whole OFFSET 0) AS fetched, generate_series(1, octet_length(whole), 1000000) AS start$$ AS slices

), renderings AS (
    -- The ways to turn each type into text. Where only_if holds, the body is searched, after the replacements. One with
    -- parts has a body for each row of that FROM item. The first rendering is for all types but bytea.
    SELECT rendering.* FROM fragments, LATERAL (VALUES
        (NULL::name[],     'true', NULL, 'VALUE', NULL::text[]),
        ('{json,jsonb}',   $$strpos(VALUE, '\') > 0$$, NULL, 'VALUE', json_escapes),
        ('{json,float8,point}', $$octet_length(VALUE) < 10000000 AND VALUE LIKE ANY ('{%e1%,%E1%,%e+1%,%E+1%}')$$,
                           NULL, without_exponents, NULL),
        ('{money}',        $$VALUE LIKE '%,___,___,___%'$$, NULL, $$regexp_replace(VALUE, ',(\d{3})(?=[,.])', '\1', 'g')$$, NULL),
        ('{money}',        $$VALUE LIKE '%,___,___,___%'$$, NULL, $$regexp_replace(VALUE, '[,.](\d\d)', '\1', 'g')$$, NULL),
        ('{ltree}',        'true', NULL, 'VALUE', ARRAY[['.', '|']]),
        ('{tsvector}',     $$VALUE ~ '\d{4}'':(\w+,|.*\d{4}'':)'$$, words_in_order, 'words', NULL),
        ('{bytea}',        'true', NULL, 'VALUE', octal_escapes),
        ('{bytea column}', 'octet_length(VALUE) <= 1000000', NULL, $$encode(VALUE, 'escape')$$, octal_escapes),
        ('{bytea column}', 'octet_length(VALUE) > 1000000', slices, $$encode(substr(whole, start, 1001000), 'escape')$$, octal_escapes)
    ) AS rendering(types, only_if, parts, body, replacements)

), tests AS MATERIALIZED (
    -- A test for each rendering of each leaf. A subquery cannot run in a parallel worker, so the filter of the scan
    -- has only the condition of a rendering with parts. MATERIALIZED makes planning this query 9% quicker.
    SELECT attnum, condition || CASE WHEN parts IS NULL THEN ' AND ' || has_card ELSE '' END AS filter,
           condition || ' AND ' || coalesce('EXISTS (SELECT FROM ' || source || ' WHERE ' || has_card || ')', has_card) AS test
    FROM pg_attribute JOIN leaves USING (atttypid) JOIN renderings ON coalesce(type = ANY (types), type NOT IN ('bytea', 'bytea column')),
         format(CASE WHEN depth = 0 OR type LIKE '% column' THEN 'c%s' ELSE $$replace(c%s, repeat('\', %s), '\')$$ END,
                attnum, 1 << least(depth, 16)) AS value,
         replace(only_if, 'VALUE', value) AS condition,
         replace(parts, 'VALUE', value) AS source,
         LATERAL (SELECT repeat('replace(', count(*)::integer) || replace(body, 'VALUE', value)
                         || coalesce(string_agg(format(', %L, %L)', replacements[i][1], replacements[i][2]), '' ORDER BY i), '')
                  FROM generate_subscripts(replacements, 1) AS i) AS built(replaced),
         -- A text that is cleaned gets shorter. To compare, a costly rendering is made again, but only if it has a mark.
         format(CASE WHEN type LIKE '%jsonb column' THEN '%1$s.luhn_clean_cards(%2$s, %3$L::text) <> %2$s'
                     WHEN type = 'json column' THEN '%1$s.luhn_clean_cards(%2$s, %3$L::text)::text <> %2$s::text'
                     ELSE CASE WHEN types IS NULL THEN '' ELSE $$strpos(%1$s.luhn_clean_cards(%2$s, %3$L::text), '[****') > 0 AND $$ END
                          || 'octet_length(%1$s.luhn_clean_cards(%2$s, %3$L::text)) < octet_length(%2$s)' END,
                current_setting('luhn_search.schema'), replaced, nullif(current_setting('luhn_search.keep'), '')) AS has_card
    WHERE attrelid = $2 AND attnum > 0 AND $3 IN (0, attnum) AND NOT $4 @> to_jsonb(attnum)

), columns AS (
    -- Each column as text, with all its tests. concat() calls a type's output function. A cast could be any user's code.
    SELECT attnum, attname, has_column_privilege($2, attnum, 'SELECT') AS is_readable,
           bool_or(is_third_party OR attgenerated = 'v') AS runs_other_code,
           format(CASE WHEN min(type) = 'to_jsonb column' THEN 'to_jsonb(t.%I)'
                       WHEN bool_and(type LIKE '% column') THEN 't.%I::' || split_part(min(type), ' ', 1)
                       WHEN bool_and(type IN ('text', 'varchar', 'bpchar') AND depth = 0) THEN 't.%I::text COLLATE "C"'
                       ELSE 'concat(t.%I) COLLATE "C"' END, attname) || ' AS c' || attnum AS value,
           string_agg(DISTINCT filter, ' OR ') AS filter, string_agg(DISTINCT test, ' OR ') AS test
    FROM pg_attribute JOIN leaves USING (atttypid) JOIN tests USING (attnum)
    WHERE attrelid = $2 GROUP BY attnum, attname
)
SELECT array_agg(attname ORDER BY attnum) AS fields, bool_or(runs_other_code) AS runs_other_code,
       ARRAY(SELECT attname FROM columns WHERE NOT is_readable) AS unreadable_fields,
       format('SELECT ARRAY[%s]::bigint[] FROM (SELECT %s FROM ONLY %s AS t %s) AS texts WHERE %s',
              string_agg(format('count(*) FILTER (WHERE %s)', test), ', ' ORDER BY attnum),
              string_agg(value, ', '), $2,
              -- With OFFSET, a value that is read more than once becomes text only once. A bare 0 would
              -- need a cast, and that keeps the filter out of the parallel workers.
              CASE WHEN bool_or(value NOT LIKE 't.%') THEN $$OFFSET '0'$$ END,
              coalesce(string_agg(filter, ' OR '), 'false')) AS text
FROM columns WHERE is_readable
$write_query$;

---- 5. Scan the table of one job. The outcome has "findings", or a "failure", or neither if the table is no longer there.

SET luhn_search.scan = $scan$
SET LOCAL lock_timeout = '3s';
SET LOCAL row_security = off;  -- A policy then raises an error, and cannot hide rows.
SET LOCAL standard_conforming_strings = on;
SET LOCAL bytea_output = escape;
SET LOCAL extra_float_digits = 1;
SET LOCAL lc_monetary = 'C';
SET LOCAL jit = off;
SET LOCAL join_collapse_limit = 1;  -- Part 4 is planned anew for each table.
SET LOCAL parallel_tuple_cost = 0.001;  -- Few rows pass the filter. At 0, PostgreSQL 13 and 14 filter after the workers.
-- A conflict with recovery during a parallel scan would end the connection.
SELECT set_config('max_parallel_workers_per_gather', '0', true)
WHERE pg_is_in_recovery() AND current_setting('hot_standby_feedback') = 'off';

DO $do$
DECLARE
    job constant jsonb := current_setting('luhn_search.job');
    relation constant regclass := (job #>> '{version,oid}')::oid;
    name constant text := convert_from(decode(job #>> '{version,name}', 'escape'), getdatabaseencoding());
    refusal text := (SELECT CASE WHEN relkind = 'f' THEN 'a foreign table, whose rows are on another server'
                                 WHEN pg_is_other_temp_schema(relnamespace) THEN 'a temporary table of another session' END
                     FROM pg_class WHERE oid = relation);
    query record;
    hits bigint[];
    outcome jsonb;
BEGIN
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
        EXECUTE current_setting('luhn_search.leaves') || current_setting('luhn_search.write_query') INTO query
        USING ARRAY(SELECT atttypid FROM pg_attribute WHERE attrelid = relation AND attnum > 0),
              relation, (job ->> 'attnum')::integer, job #> '{version,skipped}';

        IF pg_is_in_recovery() AND NOT query.runs_other_code THEN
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

        SELECT coalesce(outcome, jsonb_build_object('findings', coalesce(jsonb_agg(finding), '[]'))) INTO outcome
        FROM (SELECT field, n AS hits, NULL AS not_searched FROM unnest(query.fields, hits) AS counts(field, n) WHERE n > 0
              UNION ALL
              SELECT unnest(query.unreadable_fields), NULL, 'permission denied for this column') AS finding;
    END IF;
    PERFORM set_config('luhn_search.outcome', outcome::text, false);
END $do$
$scan$;

---- 6. Log the outcome of one job, show it on stderr, and let the next job run.

SET luhn_search.report = $report$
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
        failure := 'timed out';
    ELSIF outcome IS NULL AND pg_is_in_recovery() THEN
        failure := 'failed on a standby, with the error that stderr shows';
    ELSIF outcome IS NULL THEN
        RETURN;  -- The scan was cancelled. No other job runs, since next_job stays.
    END IF;

    is_split := failure IS NOT NULL AND failure <> 'timed out' AND job ->> 'attnum' = '0';
    IF failure IS NOT NULL AND NOT is_split THEN
        findings := jsonb_build_array(jsonb_build_object('field', only_field, 'not_searched', failure));
    END IF;

    PERFORM set_config(log, current_setting(log) || ','
        || (job || jsonb_build_object('name', name, 'is_split', is_split, 'findings', findings))::text, false)
    WHERE is_split OR findings IS NOT NULL;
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
    EXECUTE format($$SELECT %s.luhn_clean_cards($1, NULL::text)$$, current_setting('luhn_search.schema')) INTO progress USING progress;
    BEGIN
        PERFORM convert_to(progress, pg_client_encoding());
    EXCEPTION WHEN data_exception THEN
        PERFORM set_config('client_encoding', getdatabaseencoding(), true);  -- The client's encoding cannot hold a name.
    END;
    RAISE INFO '%/% %', job ->> 'number', job ->> 'total', progress;
END $do$
$report$;

---- 7. Make the first comparison, and run the rounds.

\set luhn_problem 'searched nothing: the error above stopped it'
SET LOCAL search_path = pg_catalog, pg_temp \;
SET luhn_search.schema = :'luhn_schema' \;
SET luhn_search.tables = :'luhn_tables' \;
SET luhn_search.skip = :'luhn_skip' \;
SET luhn_search.keep = :'luhn_keep' \;
SET luhn_search.comparison = '{"round": 0, "jobs": []}' \;
SET luhn_search.next_job = 1 \;  -- Only this job may run now.
SET luhn_search.outcome = '' \;
DO $$
BEGIN
    -- The log has a JSON object for each finished job. It has 61 parts, since each append copies a whole part.
    PERFORM set_config('luhn_search.log_' || part, '', false) FROM generate_series(0, 60) AS part;
    PERFORM '' ~ current_setting('luhn_search.keep'), '' ~ current_setting('luhn_search.skip');
    EXECUTE current_setting('luhn_search.compare');
EXCEPTION WHEN invalid_regular_expression THEN
    PERFORM set_config('luhn_search.outcome', SQLERRM, false);
END $$ \;
SELECT 'searched nothing: ' || CASE
    WHEN error <> '' THEN 'the psql variable "tables", "skip" or "keep" is an ' || error
    WHEN :'luhn_tables' <> '' AND comparison::json ->> 'has_tables' = 'false' THEN 'no table matches the psql variable "tables"'
    END AS problem
FROM current_setting('luhn_search.outcome') AS error, current_setting('luhn_search.comparison') AS comparison
\gset luhn_

\if :{?luhn_problem}
\else

-- Each row is sent as a transaction of its own. In READ COMMITTED, a scan sees what was committed while it waited
-- for its lock. A round with no jobs has no rows, so the comparison before it stays the closing one.
-- The job follows a tab, in a comment after the statements. Inside them, it would take an entry of pg_stat_statements.
SET LOCAL search_path = pg_catalog, pg_temp \;
WITH jobs AS (SELECT json_array_elements(current_setting('luhn_search.comparison')::json -> 'jobs') AS job)
SELECT format($step$
    SET TRANSACTION ISOLATION LEVEL READ COMMITTED, READ ONLY;
    SET LOCAL search_path = pg_catalog, pg_temp;
    DO $do$ DECLARE job jsonb := set_config('luhn_search.job', split_part(current_query(), chr(9), 2), true); BEGIN
        IF job = 'null' OR job ->> 'number' = current_setting('luhn_search.next_job') THEN
            EXECUTE current_setting('luhn_search.%s');
        END IF;
    END $do$; -- %s$step$, step, chr(9) || job)
FROM (SELECT job, unnest('{scan,report}'::text[]) AS step FROM jobs
      UNION ALL SELECT 'null', 'compare' WHERE EXISTS (TABLE jobs)) AS steps
ORDER BY (job ->> 'number')::integer NULLS LAST, step = 'report'
\gexec
\gexec
\gexec

---- 8. Print the findings of the last comparison, and check that it was the closing one.

\set luhn_problem 'stopped early, by the error above. Some tables may not have been searched.'
-- psql leaves this variable as it is if it cannot write a result, as to a full disk.
\set ERROR true
SET LOCAL search_path = pg_catalog, pg_temp \;
DO $$
DECLARE comparison constant json := current_setting('luhn_search.comparison');
BEGIN
    IF current_setting('luhn_search.skip') <> '' THEN RAISE INFO 'columns skipped: %', comparison -> 'skipped'; END IF;
    PERFORM convert_to(comparison ->> 'findings', pg_client_encoding());
EXCEPTION WHEN data_exception THEN
    PERFORM set_config('client_encoding', getdatabaseencoding(), true);  -- As in part 6.
END $$ \;
SELECT :luhn_schema.luhn_clean_cards(name, NULL::text) AS relation, :luhn_schema.luhn_clean_cards(field, NULL::text) AS field,
       hits, :luhn_schema.luhn_clean_cards(not_searched, NULL::text) AS not_searched
FROM json_to_recordset(current_setting('luhn_search.comparison')::json -> 'findings')
     AS findings(name text, field text, hits bigint, not_searched text)
ORDER BY relation, field;

SET LOCAL search_path = pg_catalog, pg_temp \;
SELECT CASE WHEN :ERROR OR comparison::json ->> 'is_closing' = 'false' THEN :'luhn_problem' END AS problem
FROM current_setting('luhn_search.comparison') AS comparison
\gset luhn_

\endif

---- 9. Put everything back, and set the exit status.

SET LOCAL search_path = pg_catalog, pg_temp \;
DO $$
BEGIN
    PERFORM set_config('luhn_search.log_' || part, '', false) FROM generate_series(0, 60) AS part;
    PERFORM set_config('luhn_search.' || name, '', false)
    FROM unnest('{leaves,compare,write_query,scan,report,schema,tables,skip,keep,comparison,next_job,outcome,idle_since}'::text[]) name;
END $$;

\endif

\set AUTOCOMMIT :luhn_autocommit
\set QUIET :luhn_quiet
\set VERBOSITY :luhn_verbosity
\set FETCH_COUNT :luhn_fetch_count
\unset luhn_autocommit \unset luhn_quiet \unset luhn_verbosity \unset luhn_fetch_count
\unset luhn_schema \unset luhn_tables \unset luhn_skip \unset luhn_keep
\if :{?luhn_problem}
    \warn search_cards.sql :luhn_problem
    -- psql has no command that sets a status. \d fails for a missing table, and unlike an SQL error, it is silent under -q
    -- and leaves an open transaction alive. Its line restores ON_ERROR_STOP, which psql reads at the start of a line.
    \set ON_ERROR_STOP on
    \set ON_ERROR_STOP :luhn_on_error_stop \unset luhn_on_error_stop \unset luhn_problem \d pg_catalog.search_cards_stopped_early
\endif
\set ON_ERROR_STOP :luhn_on_error_stop
\unset luhn_on_error_stop
