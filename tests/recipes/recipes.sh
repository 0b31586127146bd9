#!/usr/bin/env bash
# The recipes of docs/recipes.md as they are printed, on the data and the traffic that could make them go wrong.
source "$(dirname "$0")/../support/lib.sh"

serve_extension main
sql -d template1 -c 'CREATE EXTENSION luhn_ext'
use_new_database() {
    createdb "$1"
    export PGDATABASE=$1
}
step() { block recipes "$1" | sql; }

say "On a large live table"
use_new_database live
step 'CREATE TABLE orders'
sql -c 'CREATE TABLE old_orders () INHERITS (orders)'
sql -c "INSERT INTO orders SELECT g, CASE g WHEN 3 THEN '5105105105105101' ELSE luhn_append(g) END FROM generate_series(3, 1000) AS g"
# writer_works WHEN: updates another column of every row, also as an ORM or an upsert would.
writer_works() {
    expect_session "$1, the application can write every row" "UPDATE orders SET status = 'paid'" \
        "UPDATE orders SET reference = reference, status = 'packed'" \
        "INSERT INTO orders TABLE orders ON CONFLICT (id) DO UPDATE SET status = 'shipped'" \
        "INSERT INTO orders SELECT max(id) + 1, '18' FROM orders"
}
rejects_new_numbers() {
    expect_session "$1, a new bad number is rejected" "INSERT INTO "{orders,old_orders}" VALUES (0, '19') ==> ERROR 23514" \
        "UPDATE orders SET reference = '19' WHERE id = 1 ==> ERROR 23514" "UPDATE orders SET reference = '19' WHERE id = 3 ==> ERROR 23514"
}
expect "step 1 finds the planted rows" "$(lines {2,3}'|wrong_check_digit')" "$(step 'SELECT id, (luhn_explain' | sort)"
writer_works "after the search"
step 'UPDATE orders SET reference'
writer_works "after the correction"
sql -c "INSERT INTO orders VALUES (-1, '3748')"
step 'CREATE TRIGGER reference_luhn'
block recipes 'CREATE TRIGGER reference_luhn' | sed -n '/^SET/,$ { s/ON orders/ON old_orders/; p }' | sql
writer_works "after step 2"
rejects_new_numbers "after step 2"
expect "step 3 finds the row that came in meanwhile" "$(lines {-1,3}'|wrong_check_digit')" "$(step 'SELECT id, (luhn_explain' | sort)"
sql -c "UPDATE orders SET reference = '3749' WHERE id = -1"
expect_match "step 4 refuses while a bad row is left" 'the trigger stays' "$(failure_of step 'DROP TRIGGER reference_luhn')"
writer_works "after that refusal"
if can_dump; then
    createdb --template template0 live_restored
    pg_dump | sql -d live_restored >/dev/null
    PGDATABASE=live_restored expect_session "a dump restores the row that was not corrected" "SELECT id FROM orders WHERE NOT luhn_valid(reference) ==> 3"
    PGDATABASE=live_restored rejects_new_numbers "after that restore"
fi
expect "no step has logged the bad number" 0 "$(as_server grep -c 5105105105105101 "$PGHOST/log")"
sql -c "UPDATE orders SET reference = '5105105105105100' WHERE id = 3"
expect_match "it also refuses while a child has its trigger" 'on table old_orders depends' "$(failure_of step 'DROP TRIGGER reference_luhn')"
block recipes 'DROP TRIGGER reference_luhn' | sed '/DROP TRIGGER/ { p; s/ON orders/ON old_orders/ }' | sql
writer_works "after the constraint is added"
step 'VALIDATE CONSTRAINT reference_luhn'
writer_works "after it is validated"
rejects_new_numbers "at the end"
expect_session "a valid constraint has replaced the trigger" \
    "SELECT convalidated, (SELECT count(*) FROM pg_trigger WHERE tgrelid = conrelid) FROM pg_constraint WHERE conname = 'reference_luhn' ==> t|0 t|0"

say "Counting the rows that break a constraint"
use_new_database broken
sql -f tests/recipes/broken_rows.sql
in_multirange=
((major < 14)) || in_multirange=', public.multiranges'
planted=$(lines 'domain public.card|card_luhn|8|public."Odd %s", public.cards, public.nested, public.part_a, public.snapshot' \
    "domain public.required|required_luhn|$((major < 14 ? 2 : 3))|public.bounds$in_multirange" 'domain public.unused|unused_check|0|' \
    'table public.parent|not_inherited|1|public.parent' 'table public.parted|parted_luhn|2|public.parted' \
    'table public.stale|stale_check|1|public.stale' 'table public.wrapped|'by_{function\|1,operator\|2,row\|1}'|public.wrapped')
expect "it counts what was planted, and prints nothing else" "$planted" "$(count_rejected 2>&1)"
expect "also where the planner trusts constraints and prefers indexes" "$planted" \
    "$(PGOPTIONS='-c constraint_exclusion=on -c enable_seqscan=off' count_rejected 2>&1)"
expect "it holds no table's lock afterwards, even inside a transaction" 0 "$(sql -c BEGIN -f sql/count_rejected.sql \
    -c "SELECT count(*) FROM pg_locks WHERE relation IN ('public.cards'::regclass, 'public.stale'::regclass)" | tail -n 1)"
# count_fails WHAT TABLE SQLSTATE SETUP: the setup is rolled back with the failure.
count_fails() {
    expect_match "it fails on $1" "could not check public.$2 against [a-z_]+, because of an error with SQLSTATE $3" \
        "$(failure_of sql -c "BEGIN; $4" -f sql/count_rejected.sql)"
    expect "and shows no value" 0 "$(grep -c 3748 "$work/output")"
}
reader='CREATE ROLE reader; GRANT SELECT ON ALL TABLES IN SCHEMA public TO reader'
count_fails "a table that it may not read" cards 42501 "$reader; REVOKE SELECT ON cards FROM reader; SET ROLE reader"
count_fails "row security" stale 42501 "$reader; ALTER TABLE stale ENABLE ROW LEVEL SECURITY; SET ROLE reader"
count_fails "a CHECK whose error would quote the value" casts 22P02 \
    "CREATE TABLE casts AS SELECT 'No 3748' AS n; ALTER TABLE casts ADD CHECK (luhn_valid(n::bigint)) NOT VALID"
for cast in 'n::card' "ARRAY[n]::card[]" "('{' || n || '}')::card[]" "('(1,{' || n || '})')::payment"; do
    count_fails "a CHECK that casts a bad row to a domain, with $cast" casts 23514 \
        "CREATE TABLE casts AS SELECT '3748' AS n; ALTER TABLE casts ADD CHECK ($cast::text <> '') NOT VALID"
done
expect "it counts a cast to a domain that passes, and passes over one to an enum" 'table public.casts|to_domain|0|' "$(sql -c "BEGIN;
    CREATE TYPE parity AS ENUM ('3749'); CREATE TABLE casts AS SELECT '3749' AS n;
    ALTER TABLE casts ADD CONSTRAINT to_domain CHECK (n::card <> ''), ADD CHECK (n::parity IS NOT NULL)" -f sql/count_rejected.sql | grep casts)"
count_fails "a function that names no schema, as a restore would" bare 42883 \
    "CREATE FUNCTION w(n text) RETURNS boolean IMMUTABLE LANGUAGE sql AS 'SELECT luhn_valid(n)';
     CREATE TABLE bare (n text CHECK (w(n))); INSERT INTO bare VALUES ('3749')"
PGAPPNAME=holder sql -c 'BEGIN; LOCK stale; SELECT pg_sleep(300)' &>/dev/null &
wait_until is_true "SELECT count(*) = 1 FROM pg_stat_activity WHERE wait_event = 'PgSleep'"
count_fails "a locked table" stale 55P03 ''
expect_match "that table gets no count, and the others get theirs" 'parted_luhn\|2\|.*stale_check\|\|' "$(cat "$work/output")"
cancel holder

say "Importing a CSV file"
need_python
use_new_database import
python3 tests/recipes/csv_import.py
createdb --template template0 --encoding LATIN1 latin
PGDATABASE=latin python3 tests/recipes/csv_import.py --legacy-database
expect "no card has reached the server log" 0 "$(as_server grep -cE '4111 ?1111|5555 ?5555' "$PGHOST/log")"

say "Generating numbers"
block recipes 'CREATE TABLE vouchers' | sed "s/(number text)/(number bigint)/; s/'007001'/'40'/; s/, 16)/, 8)/" | sh >/dev/null
expect_session "the fastest load also fills a bigint column" \
    'SELECT count(*) FILTER (WHERE luhn_valid(number)), min(number) FROM vouchers ==> 100000|40000002'
step 'PROCEDURE add_gift_codes'
codes='SELECT count(*), min(length(code)), max(length(code)) FROM gift_codes WHERE starts_with(code,'
expect_session "there are exactly as many codes as were asked for, although many draws repeat" \
    "CALL add_gift_codes('0042', 9, 3000)" "CALL add_gift_codes('0042', 9, 2000)" "$codes '0042') ==> 5000|9|9"
expect_session "it stops when the codes do not fit, or an argument is bad, and adds none" \
    "CALL add_gift_codes('0042', 9, 1) ==> ERROR P0001" "CALL add_gift_codes('0043', 8, 1001) ==> ERROR P0001" \
    "CALL add_gift_codes('0043', 5, 1) ==> ERROR P0001" "CALL add_gift_codes('0043', 3, 1) ==> ERROR P0001" \
    "CALL add_gift_codes('00-43', 16, 1) ==> ERROR P0001" "CALL add_gift_codes('0043', NULL, 1) ==> ERROR P0001" \
    "SELECT count(*) FROM gift_codes ==> 6000"
expect_session "every free place of a long code takes every digit" "CALL add_gift_codes('9', 40, 1000)" "$codes '9') ==> 1000|40|40" \
    "SELECT count(DISTINCT (place, substr(code, place, 1))) FROM gift_codes, generate_series(2, 39) AS place WHERE code LIKE '9%' ==> 380"
expect_session "it does not loop on a table that takes no more codes" \
    "CREATE UNIQUE INDEX ON gift_codes ((true)) WHERE code LIKE '8%'" "CALL add_gift_codes('8', 16, 2) ==> ERROR P0001" "$codes '8') ==> 0||"

createdb --template template0 hosted
PGDATABASE=hosted expect_session "without the extension, a serial that does not fit raises an error" '\i sql/portable.sql' \
    "$(block hosted 'CREATE SEQUENCE account_serial') ==> 0070010000000012" \
    "ALTER SEQUENCE account_serial RESTART 999999999" "INSERT INTO accounts DEFAULT VALUES RETURNING left(number, -1) ==> 007001999999999" \
    "INSERT INTO accounts DEFAULT VALUES ==> ERROR 22P02" \
    "ALTER SEQUENCE account_serial MINVALUE -9 RESTART -2" "INSERT INTO accounts DEFAULT VALUES ==> ERROR 22P02"
