-- Each sort of object that a connection caches with the functions of portable.sql inlined. Run it as a superuser.
SET ROLE owner;
CREATE FUNCTION wrapped(p text) RETURNS integer LANGUAGE sql IMMUTABLE AS 'SELECT luhn.luhn_check_digit(p)';
CREATE TABLE texts (p text);
CREATE UNIQUE INDEX by_append ON texts (luhn.luhn_append(p)) WITH (fillfactor = 70, deduplicate_items = off);
CREATE INDEX if_invalid ON texts (length(p)) WHERE NOT luhn.luhn_valid(p);
CREATE INDEX by_wrapper ON texts (wrapped(p));

CREATE TABLE scanned AS SELECT '374' AS p;
CREATE INDEX scanned_index ON scanned (luhn.luhn_append(p));

CREATE TABLE parted (p text) PARTITION BY LIST (p);
CREATE TABLE parted_all PARTITION OF parted DEFAULT;
CREATE UNIQUE INDEX parted_by_append ON parted (p, luhn.luhn_append(p));

-- To refresh that index, the file renames it for a moment, and no name of a user's may be in the way.
CREATE TABLE luhn_portable_index ();

CREATE TABLE keyed (p text) PARTITION BY LIST (luhn.luhn_check_digit(p));
CREATE TABLE keyed_9 PARTITION OF keyed FOR VALUES IN (9);
CREATE TABLE keyed_rest PARTITION OF keyed FOR VALUES IN (0, 1, 2, 3, 4, 5, 6, 7, 8);

SET ROLE stranger;
CREATE TABLE strangers (p text);
CREATE INDEX strangers_index ON strangers (luhn.luhn_append(p));
RESET ROLE;

-- Only ICU makes a nondeterministic collation, and not every test server has it.
CREATE COLLATION loose (locale = 'C.utf8');
UPDATE pg_collation SET collisdeterministic = false WHERE collname = 'loose';
CREATE TABLE collated AS SELECT '37 4' COLLATE loose AS p;

CREATE FUNCTION plan_of(query text) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    plan text;
BEGIN
    EXECUTE 'EXPLAIN (FORMAT JSON) ' || query INTO plan;
    RETURN plan;
END $$;
