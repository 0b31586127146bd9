-- Random DDL on the schema churn, for tests/search/search_ddl.sh.
--
-- Every table there always holds cards. Whatever makes or rewrites a table gives it more of them than any table
-- had before, so a table's hits tell whether the search saw it as it now stands.
CREATE SEQUENCE card_count;

CREATE PROCEDURE fill(name text) LANGUAGE plpgsql AS $$
BEGIN
    EXECUTE format('INSERT INTO churn.%s (body) SELECT 5105105105105100 FROM generate_series(1, %s)', name, nextval('card_count'));
END $$;

-- Each change is a transaction of its own.
CREATE PROCEDURE change_tables(seed float8, changes integer, only_create boolean DEFAULT false) LANGUAGE plpgsql AS $$
DECLARE
    old text; other text; new text; is_attached boolean; command text;
BEGIN
    PERFORM setseed(seed);
    FOR i IN 1 .. changes LOOP
        SELECT relname, relispartition, lead(relname) OVER () INTO old, is_attached, other
        FROM (SELECT * FROM (SELECT * FROM pg_class WHERE relnamespace = 'churn'::regnamespace AND relname LIKE 't\_%' ORDER BY relname) AS t
              ORDER BY random()) AS shuffled;
        new := 't_' || floor(random() * 1e9);
        command := (ARRAY[
            -- Create, drop, rename, and swap two names.
            'CREATE TABLE churn.%3$s (body text, key text); CALL fill(%3$L)',
            'DROP TABLE churn.%1$s',
            'ALTER TABLE churn.%1$s RENAME TO %3$s',
            'ALTER TABLE churn.%1$s RENAME TO %3$s; ALTER TABLE churn.%2$s RENAME TO %1$s; ALTER TABLE churn.%3$s RENAME TO %2$s',
            -- Replace, rewrite and truncate.
            'DROP TABLE churn.%1$s; CREATE TABLE churn.%1$s (body text, key text); CALL fill(%1$L)',
            'CREATE INDEX %3$s ON churn.%1$s (body); CLUSTER churn.%1$s USING %3$s; DROP INDEX churn.%3$s; CALL fill(%1$L)',
            'TRUNCATE churn.%1$s; CALL fill(%1$L)',
            -- Attach or detach.
            CASE WHEN is_attached THEN 'ALTER TABLE churn.parted DETACH PARTITION churn.%1$s'
                 ELSE 'ALTER TABLE churn.%1$s ALTER key SET DEFAULT %3$L; UPDATE churn.%1$s SET key = DEFAULT;
                       ALTER TABLE churn.parted ATTACH PARTITION churn.%1$s FOR VALUES IN (%3$L)' END
        ])[CASE WHEN only_create OR other IS NULL THEN 1 ELSE 1 + floor(random() * 8) END];
        EXECUTE format(command, old, other, new);
        COMMIT;
    END LOOP;
END $$;

CREATE FUNCTION row_count(name text, OUT n bigint) LANGUAGE plpgsql AS $$
BEGIN
    EXECUTE 'SELECT count(*) FROM ' || name INTO n;
END $$;
