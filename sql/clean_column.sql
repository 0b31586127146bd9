-- Removes the card numbers from one column, and adds a trigger that keeps new ones out. docs/cards-in-text.md has the steps.
--
--     psql -Xq -v relation=SCHEMA.TABLE -v field=COLUMN -v keep=REGEX -f clean_column.sql DATABASE
--
-- That is a preview, which creates only temporary objects. With -v apply=yes it adds the trigger and its function, and then
-- cleans the stored rows, each in a transaction of its own. What it removes is gone for good.
--
-- Run it as the table's owner, on a connection of its own. With apply=yes, it exits with 0 only if the trigger is in place and
-- no row is left. It prints no card. An error can quote a row, so of an error in an update it keeps only the SQLSTATE.

\set ON_ERROR_STOP on
\set AUTOCOMMIT on
\set VERBOSITY terse

---- 1. The job. The application's triggers would find our temporary objects first, so their names start with luhn_.

\if :{?relation} \else \set relation '' \endif
\if :{?field} \else \set field '' \endif
\if :{?keep} \else \set keep '' \endif
\if :{?apply} \else \set apply no \endif

SELECT pg_catalog.current_setting('search_path') AS usual_path \gset
SET search_path = pg_catalog, pg_temp;
SET standard_conforming_strings = on;
SET default_transaction_isolation = 'read committed';
SET lock_timeout = '3s';
SET jit = off;
-- The list of rows goes to disk beyond this.
SET temp_buffers = '1MB';
-- All updates run inside one statement, which must not time out.
SET statement_timeout = 0;
-- A notice from one of the application's triggers could show a row.
SET client_min_messages = error;

CREATE TEMP TABLE luhn_job AS
SELECT to_regclass(nullif(:'relation', '')) AS root, :'field'::name AS field, nullif(:'keep', '') AS keep,
       :'apply'::text AS apply, :'usual_path'::text AS usual_path,
       (SELECT extnamespace::regnamespace FROM pg_extension WHERE extname = 'luhn_ext') AS extension_schema,
       current_setting('deadlock_timeout')::interval AS deadlock_timeout,
       interval '30 seconds' AS patience;

-- The table and all its partitions, with the column's number in each. An INHERITS child is no partition.
CREATE TEMP VIEW luhn_tables AS
WITH RECURSIVE tree (relation, depth) AS (
    SELECT root, 0 FROM luhn_job
    UNION ALL
    SELECT inhrelid::regclass, depth + 1
    FROM tree JOIN pg_inherits ON inhparent = relation JOIN pg_class ON oid = inhrelid WHERE relispartition
)
SELECT relation, depth, attnum, atttypid, attgenerated
FROM luhn_job, tree JOIN pg_attribute ON attrelid = relation WHERE attname = field AND attnum > 0;

-- The column's type, under any domains. It has no row if that type cannot be cleaned.
CREATE TEMP VIEW luhn_type AS
WITH RECURSIVE types (type) AS (
    SELECT atttypid::regtype FROM luhn_tables WHERE depth = 0
    UNION ALL
    SELECT typbasetype::regtype FROM types JOIN pg_type ON oid = type WHERE typtype = 'd'
)
SELECT CASE type WHEN 'varchar'::regtype THEN 'text' ELSE type END AS type
FROM types WHERE type = ANY ('{text,varchar,json,jsonb}'::regtype[]);

-- The triggers that this script has added for the column. They are found by its number, so also after a rename.
CREATE TEMP VIEW luhn_triggers AS
SELECT relation, tgname, tgparentid = 0 AS is_original, tgenabled IN ('O', 'A') AS is_enabled,
       tgfoid::regprocedure AS function, prosrc, proowner, pronamespace
FROM luhn_tables JOIN pg_trigger ON tgrelid = relation JOIN pg_proc ON pg_proc.oid = tgfoid
WHERE starts_with(tgname, '!!luhn_clean_') AND tgattr[0] = attnum;

---- 2. Refuse what cannot be cleaned safely.

-- Lists the numbers of the columns that a stored expression reads. A 0 stands for the whole row.
CREATE FUNCTION pg_temp.luhn_columns_in(expression text) RETURNS smallint[] LANGUAGE sql AS $$
    SELECT ARRAY(SELECT found[1]::smallint FROM regexp_matches(expression, ':varattno (\d+)', 'g') AS found)
$$;

-- The columns that are generated from ours. The default of any other reads no column.
CREATE TEMP VIEW luhn_generated AS
SELECT relation, adnum FROM luhn_tables JOIN pg_attrdef ON adrelid = relation WHERE attnum = ANY (pg_temp.luhn_columns_in(adbin::text));

-- The keys that depend on the column. A mark could make two of their values equal, or move a row.
CREATE TEMP VIEW luhn_keys AS
WITH keys (relation, description, columns) AS (
    SELECT indrelid, format('the unique index or exclusion constraint %s', indexrelid::regclass),
           array_remove((indkey::smallint[])[0:indnkeyatts - 1], 0::smallint) || pg_temp.luhn_columns_in(concat(indexprs, indpred))
    FROM pg_index WHERE (indisunique OR indisexclusion) AND indrelid IN (SELECT relation FROM luhn_tables)
    UNION ALL
    SELECT conrelid, format('the foreign key %I', conname), conkey FROM pg_constraint WHERE contype = 'f'
    UNION ALL
    SELECT partrelid, format('the partition key of %s', partrelid::regclass),
           array_remove(partattrs::smallint[], 0::smallint) || pg_temp.luhn_columns_in(partexprs::text)
    FROM pg_partitioned_table
)
SELECT description FROM luhn_tables JOIN keys USING (relation)
LEFT JOIN (SELECT relation, array_agg(adnum) AS derived FROM luhn_generated GROUP BY relation) AS generated USING (relation)
WHERE columns && (ARRAY[0::smallint, attnum] || derived);

-- Returns the first reason to refuse, or NULL.
CREATE FUNCTION pg_temp.luhn_refusal(job luhn_job) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    root constant pg_class := (SELECT pg_class FROM pg_class WHERE oid = job.root);
    cleaners constant oid[] := ARRAY(SELECT oid FROM pg_proc WHERE pronamespace = job.extension_schema AND proname = 'luhn_clean_cards');
    member record;
    culprit text;
    is_library_old boolean;
BEGIN
    IF job.apply NOT IN ('yes', 'no') THEN
        RETURN 'the psql variable "apply" must be yes or no';
    ELSIF cleaners = '{}' THEN
        RETURN 'this database lacks the native extension luhn_ext, version 0.4.0 or later';
    ELSIF job.root IS NULL THEN
        RETURN 'the psql variable "relation" must name a table with its schema, as the search prints it';
    ELSIF root.relkind NOT IN ('r', 'p') OR root.relpersistence = 't' OR root.oid < 16384 THEN
        RETURN format('%s is no ordinary or partitioned table', job.root);
    ELSIF root.relispartition THEN
        RETURN format('%s is a partition, so clean its parent %s', job.root, pg_partition_root(job.root));
    ELSIF NOT EXISTS (TABLE luhn_tables) THEN
        RETURN format('the psql variable "field" must name a column of %s, without quotes', job.root);
    ELSIF NOT EXISTS (TABLE luhn_type) THEN
        RETURN 'the column is not text, varchar, json or jsonb, so a mark could break its values';
    END IF;

    FOR member IN SELECT * FROM luhn_tables JOIN pg_class ON oid = relation ORDER BY depth LOOP
        IF member.attgenerated <> '' THEN
            RETURN format('the column is generated in %s, so clean the columns that it is computed from', member.relation);
        ELSIF member.relkind = 'f' THEN
            RETURN format('the partition %s is a foreign table, whose rows are on another server', member.relation);
        ELSIF NOT pg_has_role(member.relowner, 'USAGE') THEN
            RETURN format('this role does not own %s', member.relation);
        ELSIF row_security_active(member.relation) THEN
            RETURN format('row security could hide rows of %s from this role, so run this as a superuser or with BYPASSRLS', member.relation);
        ELSIF NOT (has_table_privilege(member.relation, 'SELECT') AND has_table_privilege(member.relation, 'UPDATE')) THEN
            RETURN format('this role may not read and update %s, so grant it SELECT and UPDATE for this run', member.relation);
        END IF;
    END LOOP;

    SELECT min(description) INTO culprit FROM luhn_keys;
    IF culprit IS NOT NULL THEN
        RETURN format('the column is part of a key, namely %s, so correct it from the application', culprit);
    END IF;

    -- Triggers fire in the order of their names. The two lowest bits of tgtype mean FOR EACH ROW and BEFORE.
    SELECT min(quote_ident(tgname)) INTO culprit FROM luhn_tables JOIN pg_trigger ON tgrelid = relation
    WHERE tgtype & 3 = 3 AND tgname < '!!luhn_clean_';
    IF culprit IS NOT NULL THEN
        RETURN format('the trigger %s would fire first and see the cards, so rename it', culprit);
    ELSIF current_setting('session_replication_role') = 'replica' THEN
        RETURN 'session_replication_role is replica, so the trigger would not fire';
    ELSIF EXISTS (SELECT FROM unnest(cleaners) AS cleaner WHERE NOT has_function_privilege('public', cleaner, 'EXECUTE')) THEN
        RETURN 'luhn_clean_cards is revoked from PUBLIC, but the trigger calls it as each writer';
    ELSIF NOT has_schema_privilege(root.relowner, job.extension_schema, 'USAGE') THEN
        RETURN format('the table''s owner lacks USAGE on the schema %s', job.extension_schema);
    -- This role has all the rights of the owner. Only a superuser can give the function to an owner that lacks this one.
    ELSIF NOT (has_schema_privilege(root.relowner, root.relnamespace, 'CREATE') OR current_setting('is_superuser')::boolean) THEN
        RETURN format('the table''s owner lacks CREATE on the schema %s, where the trigger''s function goes', root.relnamespace::regnamespace);
    END IF;

    -- ALTER TABLE ... OWNER TO leaves the function behind. To replace it takes the rights of its owner, or of its schema's.
    SELECT min(proowner::regrole::text) INTO culprit FROM luhn_triggers JOIN pg_namespace ON oid = pronamespace
    WHERE NOT (pg_has_role(proowner, 'USAGE') OR pg_has_role(nspowner, 'USAGE'));
    IF culprit IS NOT NULL THEN
        RETURN format('the trigger''s function still belongs to %1$s, so a superuser or a member of both %1$s and %2$s must run this',
                      culprit, root.relowner::regrole);
    END IF;

    -- No SQL object tells the packages apart, but only those from 0.5.1 on find this published test number.
    EXECUTE format('SELECT %s.luhn_clean_cards($1, NULL::text) = $1', job.extension_schema) INTO is_library_old USING '%254111111111111111'::text;
    IF is_library_old THEN
        RETURN 'the library of luhn_ext is from before 0.5.1 and would destroy some numbers that are no cards, so install the new package';
    END IF;

    PERFORM '' ~ job.keep COLLATE "default";
    RETURN NULL;
EXCEPTION WHEN invalid_regular_expression THEN
    RETURN 'the psql variable "keep" is an ' || SQLERRM;
END $$;

CREATE PROCEDURE pg_temp.luhn_refuse_if_unsafe() LANGUAGE plpgsql AS $$
DECLARE
    refusal constant text := (SELECT pg_temp.luhn_refusal(job) FROM luhn_job AS job);
BEGIN
    IF refusal IS NOT NULL THEN
        RAISE 'changed nothing: %', refusal;
    END IF;
END $$;

CALL pg_temp.luhn_refuse_if_unsafe();

---- 3. How a value is cleaned. The preview, the trigger and the update all use these expressions.

-- Text that could be JSON is cleaned as a JSON string is, which keeps a document valid. Other text is spared that detour:
-- without the CASE, an INSERT of plain text takes 40% longer.
CREATE FUNCTION pg_temp.luhn_cleaning_of(value text) RETURNS text LANGUAGE sql AS $function$
    SELECT format(CASE type WHEN 'text'::regtype THEN
                      $$CASE WHEN strpos(E'{[" \t\n\r' COLLATE "C", left(%1$s::text, 1)) > 0
                             THEN %2$s.luhn_clean_cards(to_jsonb(%1$s::text), %3$L::text) #>> '{}'
                             ELSE %2$s.luhn_clean_cards(%1$s::text, %3$L::text) END$$
                  ELSE '%2$s.luhn_clean_cards(%1$s::%4$s, %3$L::text)' END, value, extension_schema, keep, type)
    FROM luhn_job, luhn_type
$function$;

-- The PL/pgSQL that cleans a variable. A text takes two turns: if a card starts it, the "[" of its mark then sends it the way of JSON.
CREATE FUNCTION pg_temp.luhn_statements_for(variable text) RETURNS text LANGUAGE sql AS $$
    SELECT repeat(format(E'\n        %s := %s;', variable, pg_temp.luhn_cleaning_of(variable)), CASE type WHEN 'text'::regtype THEN 2 ELSE 1 END)
    FROM luhn_type
$$;

-- A document is compared by its bytes. json has no <>, and with that of jsonb, an INSERT takes 20% longer.
CREATE FUNCTION pg_temp.luhn_test_of(value text) RETURNS text LANGUAGE sql AS $$
    SELECT format(CASE type WHEN 'text'::regtype THEN '%s COLLATE "C" <> %s::%s' ELSE 'record_image_ne(ROW(%s), ROW(%s::%s))' END,
                  pg_temp.luhn_cleaning_of(value), value, type)
    FROM luhn_type
$$;

-- luhn_verdict(value) is NULL for a clean value, 'change' for one with a card, and the SQLSTATE for one past a limit of cleaning.
SELECT format('CREATE FUNCTION pg_temp.luhn_verdict(value %s) RETURNS text LANGUAGE plpgsql STRICT AS %L', type, format($$
BEGIN
    RETURN CASE WHEN %s THEN 'change' END;
EXCEPTION WHEN OTHERS THEN
    RETURN SQLSTATE;
END$$, pg_temp.luhn_test_of('value')))
FROM luhn_type \gexec

SELECT format('CREATE FUNCTION pg_temp.luhn_cleaned(value %1$s) RETURNS %1$s LANGUAGE plpgsql SET search_path FROM CURRENT AS %2$L',
              type, format('BEGIN %s RETURN value; END', pg_temp.luhn_statements_for('value')))
FROM luhn_type \gexec

-- The rows that are not clean, as of the last scan, and why rows could not be updated. Only places are kept, and no values.
CREATE TEMP TABLE luhn_rows (relation regclass, row_id tid, verdict text);
CREATE TEMP TABLE luhn_failures (relation regclass, row_id tid, failure text, is_final boolean, PRIMARY KEY (relation, row_id));

-- ONLY leaves out the children of a table, but would leave nothing of a partitioned one.
SELECT CASE relkind WHEN 'p' THEN '' ELSE 'ONLY ' END || root::text AS source, apply = 'yes' AS applies
FROM luhn_job JOIN pg_class ON oid = root \gset

-- With row_security off, a policy that was added meanwhile raises an error, and cannot hide rows.
CREATE PROCEDURE pg_temp.luhn_scan(source text) LANGUAGE plpgsql SET row_security = off AS $$
BEGIN
    TRUNCATE luhn_rows;
    EXECUTE format('INSERT INTO luhn_rows
                    SELECT * FROM (SELECT tableoid, ctid, pg_temp.luhn_verdict(%I) AS verdict FROM %s OFFSET 0) AS judged
                    WHERE verdict IS NOT NULL', (SELECT field FROM luhn_job), source);
END $$;

-- Names each row that cannot be cleaned, and fails if there is one.
CREATE PROCEDURE pg_temp.luhn_report_failures() LANGUAGE plpgsql AS $$
DECLARE
    failed record;
    count bigint := 0;
BEGIN
    FOR failed IN
        -- 40001 stands for a row that the application kept changing.
        SELECT relation, row_id, coalesce(nullif(verdict, 'change'), failure, '40001') AS failure
        FROM luhn_job, luhn_rows LEFT JOIN luhn_failures USING (relation, row_id)
        WHERE apply = 'yes' OR verdict <> 'change' ORDER BY relation, row_id
    LOOP
        RAISE INFO 'not cleaned: % ctid % SQLSTATE %', failed.relation, failed.row_id, failed.failure;
        count := count + 1;
    END LOOP;
    IF count > 0 THEN
        RAISE 'rows that cannot be cleaned, and may hold a card: %', count;
    END IF;
END $$;

-- Names the columns whose old values can give a card back, although no search finds one there. A domain prints as its base type.
CREATE PROCEDURE pg_temp.luhn_report_copies() LANGUAGE plpgsql AS $$
DECLARE
    copies text;
BEGIN
    SELECT string_agg(DISTINCT quote_ident(attname), ', ' ORDER BY quote_ident(attname)) INTO copies
    FROM pg_attribute JOIN pg_type ON oid = atttypid
    WHERE attrelid IN (SELECT relation FROM luhn_tables)
      AND (typoutput = 'tsvectorout'::regproc OR (attrelid, attnum) IN (SELECT relation::oid, adnum FROM luhn_generated));
    IF copies IS NOT NULL THEN
        RAISE INFO 'these columns can hold a card that no search sees, so remove their copies from audit rows last: %', copies;
    END IF;
END $$;

DO $$
BEGIN
    IF EXISTS (SELECT FROM luhn_job JOIN pg_inherits ON inhparent = root JOIN pg_class ON oid = inhrelid WHERE NOT relispartition) THEN
        RAISE INFO 'this table has INHERITS children, and each needs a run of its own';
    END IF;
END $$;

\if :applies
\else

---- 4. The preview.

-- Returns the text around each mark that cleaning adds to a value. Outside UTF8, any character that is not ASCII could be a digit.
CREATE FUNCTION pg_temp.luhn_around_marks(cleaned text) RETURNS TABLE (before text, after text) LANGUAGE sql AS $$
    SELECT right(before, 30), left(after, 15)
    FROM regexp_replace(cleaned, CASE getdatabaseencoding() WHEN 'UTF8' THEN '[0-9\u0660-\u0669\u06F0-\u06F9\uFF10-\uFF19]'
                                                            ELSE '[0-9]|[^\x01-\x7F]' END, '#', 'g') AS masked,
         string_to_array(masked, '[****####]') AS between_marks,
         unnest(between_marks, between_marks[2:]) AS around (before, after)
    WHERE after IS NOT NULL
$$;

CALL pg_temp.luhn_scan(:'source');
\pset footer off
SELECT count(*) AS rows_to_change FROM luhn_rows WHERE verdict = 'change';

-- The marks that a value already has are first given other characters, so that they are not counted.
SELECT format($$
    SELECT substring(before, '([^[:space:][:punct:]]+)[[:space:][:punct:]]*$') AS word, count(*) AS marks,
           regexp_replace(min(before || '[****]' || after), '\s+', ' ', 'g') AS example
    FROM (SELECT replace(%I::text COLLATE "default", '[****', '[####') AS value FROM %s
          WHERE (tableoid, ctid) IN (SELECT relation::oid, row_id FROM luhn_rows WHERE verdict = 'change') OFFSET 0) AS stored,
         pg_temp.luhn_around_marks(pg_temp.luhn_cleaned(value::%s)::text)
    GROUP BY word ORDER BY marks DESC, word$$, field, :'source', type)
FROM luhn_job, luhn_type \gexec

-- With any BEFORE UPDATE row trigger, PostgreSQL cannot know in advance which columns an update changes.
-- In tgtype, FOR EACH ROW is 1, BEFORE is 2, and UPDATE is 16.
DO $$
DECLARE
    untouched constant oid[] := ARRAY(
        SELECT relation FROM luhn_tables JOIN pg_class ON oid = relation
        WHERE relkind = 'r' AND NOT EXISTS (
            SELECT FROM pg_trigger WHERE tgrelid = relation AND tgtype & (1 + 2 + 16) = 1 + 2 + 16 AND NOT starts_with(tgname, '!!luhn_clean_')));
BEGIN
    IF EXISTS (SELECT FROM pg_attribute WHERE attrelid = ANY (untouched) AND attgenerated = 's' AND NOT attisdropped) THEN
        RAISE INFO 'with the trigger, every update of this table computes all its stored generated columns, which can be slow';
    END IF;
    IF EXISTS (SELECT FROM pg_constraint WHERE confrelid = ANY (untouched)) THEN
        RAISE INFO 'with the trigger, an update that names a unique column locks its row against foreign keys, which can deadlock';
    END IF;
END $$;

CALL pg_temp.luhn_report_copies();
CALL pg_temp.luhn_report_failures();
\quit
\endif

---- 5. Add the trigger, unless it is there already.

-- The function leaves a value that an update does not change, since the application may forbid a change. The WHEN of a trigger
-- for inserts cannot ask that. The column always gets quotes, since PL/pgSQL reserves more words than SQL does.
CREATE TEMP TABLE luhn_wanted AS
SELECT pg_temp.luhn_test_of('NEW.' || quoted) AS test, format($$
BEGIN
    IF record_image_ne(ROW(NEW.%1$s), ROW(OLD.%1$s)) THEN%2$s
    END IF;
    RETURN NEW;
END
$$, quoted, pg_temp.luhn_statements_for('NEW.' || quoted)) AS body
FROM luhn_job, format('"%s"', replace(field, '"', '""')) AS quoted;

-- To add a partition, the table's owner needs the right to call the function.
CREATE FUNCTION pg_temp.luhn_trigger_is_in_place() RETURNS boolean LANGUAGE sql AS $$
    SELECT count(*) FILTER (WHERE is_original) = 1 AND bool_and((is_enabled AND prosrc = body AND proowner = relowner) IS TRUE)
    FROM luhn_wanted, luhn_job JOIN pg_class ON oid = root, luhn_tables LEFT JOIN luhn_triggers USING (relation)
$$;

CREATE FUNCTION pg_temp.luhn_removal() RETURNS text LANGUAGE sql AS $$
    SELECT string_agg(format('DROP TRIGGER %I ON %s; DROP FUNCTION %s;', tgname, relation, function), ' ')
    FROM luhn_triggers WHERE is_original
$$;

-- Locks the table and then its partitions, as a writer does. All of them together may take that much time.
CREATE PROCEDURE pg_temp.luhn_lock(mode text, time_allowed interval) LANGUAGE plpgsql AS $$
DECLARE
    members constant regclass[] := ARRAY(SELECT relation FROM luhn_tables ORDER BY depth, relation);
    deadline constant timestamptz := clock_timestamp() + time_allowed;
    member regclass;
BEGIN
    FOREACH member IN ARRAY members LOOP
        PERFORM set_config('lock_timeout', greatest(1, 1000 * extract(epoch FROM deadline - clock_timestamp()))::integer::text, true);
        EXECUTE format('LOCK ONLY %s IN %s MODE', member, mode);
    END LOOP;
END $$;

CREATE PROCEDURE pg_temp.luhn_create_trigger(job luhn_job) LANGUAGE plpgsql AS $$
DECLARE
    root constant pg_class := (SELECT pg_class FROM pg_class WHERE oid = job.root);
    wanted constant luhn_wanted := (SELECT luhn_wanted FROM luhn_wanted);
    number integer := 0;
    new_name name;
    function text;
    grantee text;
BEGIN
    -- A name is cut at 63 bytes, so the number that makes it unique stands near its start.
    LOOP
        number := number + 1;
        new_name := format('luhn_clean_%s_%s_%s', number, root.relname, job.field);
        EXIT WHEN NOT EXISTS (SELECT FROM pg_proc WHERE proname = new_name AND pronamespace = root.relnamespace)
              AND NOT EXISTS (SELECT FROM luhn_tables JOIN pg_trigger ON tgrelid = relation WHERE tgname = ('!!' || new_name)::name);
    END LOOP;
    function := format('%s.%I()', root.relnamespace::regnamespace, new_name);

    -- It runs as the table's owner, so that a writer needs no grant. Nobody else may attach it to a table of theirs.
    EXECUTE format('CREATE FUNCTION %s RETURNS trigger LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS %L',
                   function, wanted.body);
    EXECUTE format('ALTER FUNCTION %s OWNER TO %s', function, root.relowner::regrole);
    EXECUTE format('REVOKE ALL ON FUNCTION %s FROM PUBLIC', function);
    FOR grantee IN SELECT acl.grantee::regrole FROM pg_proc, aclexplode(proacl) AS acl
                   WHERE oid = function::regprocedure AND acl.grantee <> proowner LOOP
        EXECUTE format('REVOKE ALL ON FUNCTION %s FROM %s', function, grantee);
    END LOOP;

    -- Without "OF", an update of another column would clean this one unseen by the triggers that derive values from it.
    EXECUTE format('CREATE TRIGGER %I BEFORE INSERT OR UPDATE OF %I ON %s FOR EACH ROW WHEN (%s) EXECUTE FUNCTION %s',
                   ('!!' || new_name)::name, job.field, job.root, wanted.test, function);
END $$;

CREATE PROCEDURE pg_temp.luhn_add_trigger() LANGUAGE plpgsql AS $$
DECLARE
    job constant luhn_job := (SELECT luhn_job FROM luhn_job);
    deadline constant timestamptz := clock_timestamp() + job.patience;
    removal text;
BEGIN
    -- This fails inside a transaction of the caller's, which would hold the locks until its end.
    COMMIT;
    WHILE NOT pg_temp.luhn_trigger_is_in_place() LOOP
        BEGIN
            -- This lock stops no write, and waits until autovacuum gives way. From here on, the table's definition stands still.
            CALL pg_temp.luhn_lock('SHARE UPDATE EXCLUSIVE', deadline - clock_timestamp());
            CALL pg_temp.luhn_refuse_if_unsafe();
            removal := pg_temp.luhn_removal();
            -- This one stops writes, and to drop an old trigger, reads too. It gives up before a writer is taken for deadlocked.
            CALL pg_temp.luhn_lock(CASE WHEN removal IS NULL THEN 'SHARE ROW EXCLUSIVE' ELSE 'ACCESS EXCLUSIVE' END,
                                   least(interval '400 ms', 0.4 * job.deadlock_timeout));
            EXECUTE coalesce(removal, '');
            CALL pg_temp.luhn_create_trigger(job);
            RETURN;
        EXCEPTION WHEN lock_not_available OR deadlock_detected THEN
            IF clock_timestamp() > deadline THEN
                RAISE 'changed nothing: other sessions kept % locked for %', job.root, job.patience;
            END IF;
            RAISE INFO 'other sessions hold the table, so this will try again for its lock';
            PERFORM pg_sleep(1 + random());
        END;
    END LOOP;
END $$;

CALL pg_temp.luhn_add_trigger();
SELECT pg_temp.luhn_removal() AS removal \gset
\echo The trigger is in place. This removes it again:
\echo 'BEGIN; SET LOCAL lock_timeout = 400;' :removal 'COMMIT;'

---- 6. Clean the stored rows.

-- Locks the row and returns its place, or NULL if it is clean or gone. A row that the application has updated since the scan
-- usually stays in its page, so a row of that page is taken instead. Otherwise a busy row would never be caught.
CREATE FUNCTION pg_temp.luhn_lock_row(relation regclass, field name, row_id tid) RETURNS tid LANGUAGE plpgsql SET enable_seqscan = off AS $$
DECLARE
    query constant text := format('SELECT ctid FROM ONLY %s WHERE ctid = ANY ($1) AND pg_temp.luhn_verdict(%I) IS NOT NULL
                                   LIMIT 1 FOR NO KEY UPDATE', relation, field);
    page constant text := split_part(row_id::text, ',', 1);
    locked tid;
BEGIN
    EXECUTE query INTO locked USING ARRAY[row_id];
    IF locked IS NULL THEN
        -- A row takes at least 24 bytes of its page. Without the BETWEEN, this would read all failures for each row that is gone.
        EXECUTE query INTO locked USING ARRAY(
            SELECT format('%s,%s)', page, place)::tid
            FROM generate_series(1, current_setting('block_size')::integer / 24) AS place
            EXCEPT SELECT failed.row_id FROM luhn_failures AS failed
            WHERE failed.relation = luhn_lock_row.relation AND is_final AND failed.row_id BETWEEN (page || ',0)')::tid AND (page || ',65535)')::tid);
    END IF;
    RETURN locked;
END $$;

-- Returns whether it has cleaned a row. If an error stops it, it undoes all, and notes the SQLSTATE.
CREATE FUNCTION pg_temp.luhn_clean_row(job luhn_job, relation regclass, row_id tid, may_mute_log boolean) RETURNS boolean
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    statement constant text := format('UPDATE ONLY %1$s SET %2$I = pg_temp.luhn_cleaned(%2$I) WHERE ctid OPERATOR(pg_catalog.=) $1
                                       RETURNING pg_temp.luhn_verdict(%2$I) IS NULL', relation, job.field);
    locked tid;
    is_clean boolean;
BEGIN
    -- With this, we give way long before a transaction of the application is taken for deadlocked.
    PERFORM set_config('lock_timeout', ceil(100 * extract(epoch FROM job.deadlock_timeout))::text, true);
    locked := pg_temp.luhn_lock_row(relation, job.field, row_id);
    IF locked IS NULL THEN
        RETURN false;
    END IF;

    -- The application's triggers run from here on. They may log the old row, and may need the usual search_path.
    IF may_mute_log THEN
        SET LOCAL log_min_messages = panic;
    END IF;
    PERFORM set_config('search_path', job.usual_path, true);
    EXECUTE statement INTO is_clean USING locked;
    -- A deferred trigger must run here, where its error is caught, and not at COMMIT.
    SET CONSTRAINTS ALL IMMEDIATE;
    IF is_clean IS NOT TRUE THEN
        -- Another trigger has skipped the update, or has put the card back.
        RAISE triggered_action_exception;
    END IF;
    RETURN true;
EXCEPTION
    WHEN query_canceled THEN
        RAISE query_canceled USING MESSAGE = 'cancelled, so rows may be left';
    WHEN OTHERS OR assert_failure THEN
        -- A lock timeout, a deadlock and a conflict between transactions are worth another try.
        INSERT INTO luhn_failures VALUES (relation, coalesce(locked, row_id), SQLSTATE, SQLSTATE NOT IN ('55P03', '40P01', '40001'))
        ON CONFLICT ON CONSTRAINT luhn_failures_pkey DO UPDATE SET failure = excluded.failure, is_final = excluded.is_final;
        RETURN false;
END $$;

CREATE TEMP VIEW luhn_rows_to_try AS
SELECT relation, row_id FROM luhn_rows LEFT JOIN luhn_failures USING (relation, row_id) WHERE verdict = 'change' AND is_final IS NOT TRUE;

-- A COMMIT after an EXCEPTION block keeps a few bytes until its procedure ends. In the loop below, those would add up.
CREATE PROCEDURE pg_temp.luhn_commit() LANGUAGE plpgsql AS $$
BEGIN
    COMMIT;
END $$;

-- Each pass starts with a scan. It comes back to the rows that it had to skip at least four times, and until its patience ends.
CREATE PROCEDURE pg_temp.luhn_clean_rows(source text) LANGUAGE plpgsql AS $$
DECLARE
    job constant luhn_job := (SELECT luhn_job FROM luhn_job);
    may_mute_log constant boolean := current_setting('is_superuser');
    pass integer := 0;
    deadline timestamptz;
    next_report timestamptz;
    next_row record;
    to_try bigint;
    cleaned bigint := 0;
BEGIN
    LOOP
        pass := pass + 1;
        CALL pg_temp.luhn_scan(source);
        SELECT count(*) INTO to_try FROM luhn_rows_to_try;
        RAISE INFO 'scan %: % rows cleaned, % to try', pass, cleaned, to_try;
        EXIT WHEN to_try = 0 OR (pass > 5 AND clock_timestamp() > deadline);
        COMMIT;

        -- The loop holds its rows in this much memory, and the rest on disk.
        SET LOCAL work_mem = '256kB';
        next_report := clock_timestamp() + interval '5 seconds';
        FOR next_row IN TABLE luhn_rows_to_try LOOP
            cleaned := cleaned + pg_temp.luhn_clean_row(job, next_row.relation, next_row.row_id, may_mute_log)::integer;
            CALL pg_temp.luhn_commit();
            IF clock_timestamp() > next_report THEN
                RAISE INFO '% rows cleaned', cleaned;
                next_report := clock_timestamp() + interval '5 seconds';
            END IF;
        END LOOP;

        deadline := coalesce(deadline, clock_timestamp() + job.patience);
        PERFORM pg_sleep(1) WHERE pass > 1;
    END LOOP;
END $$;

CALL pg_temp.luhn_clean_rows(:'source');

---- 7. Succeed only if the last scan found no row, and the trigger is still in place.

CALL pg_temp.luhn_report_copies();
CALL pg_temp.luhn_report_failures();
DO $$
BEGIN
    IF pg_temp.luhn_trigger_is_in_place() IS NOT TRUE THEN
        RAISE 'the trigger was dropped, disabled or changed meanwhile, so run this again';
    END IF;
END $$;
\echo No row is left.
