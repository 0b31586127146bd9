#!/usr/bin/env bash
# The recipes of docs/recipes.md as they are printed, on the data and the traffic that could make them go wrong.
source "$(dirname "$0")/../support/lib.sh"

serve_extension main
sql -d template1 -c 'CREATE EXTENSION luhn_ext'
use_new_database() {
    createdb "$1"
    export PGDATABASE=$1
}
# failure_of COMMAND...: prints all that the command prints, if it fails.
failure_of() { if "$@" &>"$work/output"; then echo 'it did not fail'; else cat "$work/output"; fi; }
step() { block recipes "$1" | sql; }

say "On a large live table"
use_new_database live
step 'CREATE TABLE orders'
sql -c "INSERT INTO orders SELECT g, CASE g WHEN 3 THEN '5105105105105101' ELSE luhn_append(g) END FROM generate_series(3, 1000) AS g"
# writer_works WHEN: updates another column of every row, also as an ORM or an upsert would.
writer_works() {
    expect_session "$1, the application can write every row" "UPDATE orders SET status = 'paid'" \
        "UPDATE orders SET reference = reference, status = 'packed'" \
        "INSERT INTO orders TABLE orders ON CONFLICT (id) DO UPDATE SET status = 'shipped'" \
        "INSERT INTO orders SELECT max(id) + 1, '18' FROM orders"
}
rejects_new_numbers() {
    expect_session "$1, a new bad number is rejected" "INSERT INTO orders VALUES (0, '19') ==> ERROR 23514" \
        "UPDATE orders SET reference = '19' WHERE id = 1 ==> ERROR 23514" "UPDATE orders SET reference = '19' WHERE id = 3 ==> ERROR 23514"
}
expect "step 1 finds the planted rows" "$(lines {2,3}'|wrong_check_digit')" "$(step 'SELECT id, (luhn_explain' | sort)"
writer_works "after the search"
step 'UPDATE orders SET reference'
writer_works "after the correction"
sql -c "INSERT INTO orders VALUES (-1, '3748')"
step 'CREATE TRIGGER reference_luhn'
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
step 'DROP TRIGGER reference_luhn'
writer_works "after the constraint is added"
step 'VALIDATE CONSTRAINT reference_luhn'
writer_works "after it is validated"
rejects_new_numbers "at the end"
expect_session "a valid constraint has replaced the trigger" \
    "SELECT convalidated, (SELECT count(*) FROM pg_trigger WHERE tgrelid = conrelid) FROM pg_constraint WHERE conname = 'reference_luhn' ==> t|0"

say "Counting the rows that break a constraint"
use_new_database broken
sql -f tests/recipes/broken_rows.sql
planted=$(lines 'domain card|card_luhn|8|"Odd %s", cards, nested, part_a, snapshot' 'domain unused|unused_check|0|' \
    'table parent|not_inherited|1|parent' 'table parted|parted_luhn|2|parted' 'table stale|stale_check|1|stale' \
    'table wrapped|by_function|1|wrapped' 'table wrapped|by_operator|2|wrapped' 'table wrapped|by_row|1|wrapped')
expect "it counts what was planted, and prints nothing else" "$planted" "$(count_rejected 2>&1)"
expect "also where the planner trusts constraints and prefers indexes" "$planted" \
    "$(PGOPTIONS='-c constraint_exclusion=on -c enable_seqscan=off' count_rejected 2>&1)"
expect "it holds no table's lock afterwards" 0 \
    "$(query_for_rejected | sql -1 -f - -c "SELECT count(*) FROM pg_locks WHERE relation IN ('cards'::regclass, 'stale'::regclass)" | tail -n 1)"
# count_fails WHAT TABLE SQLSTATE SETUP: the setup is rolled back with the failure.
count_fails() {
    expect_match "it fails on $1" "could not check $2, because of an error with SQLSTATE $3" "$(query_for_rejected | failure_of sql -1 -c "$4" -f -)"
    expect "and shows no value" 0 "$(grep -c 3748 "$work/output")"
}
reader='CREATE ROLE reader; GRANT SELECT ON ALL TABLES IN SCHEMA public TO reader'
count_fails "a table that it may not read" cards 42501 "$reader; REVOKE SELECT ON cards FROM reader; SET ROLE reader"
count_fails "row security" stale 42501 "$reader; ALTER TABLE stale ENABLE ROW LEVEL SECURITY; SET ROLE reader"
count_fails "a CHECK whose error would quote the value" casts 22P02 \
    "CREATE TABLE casts AS SELECT 'No 3748' AS n; ALTER TABLE casts ADD CHECK (luhn_valid(n::bigint)) NOT VALID"

say "Importing a CSV file"
# import [SED_SCRIPT]: runs the recipe on the file on stdin, with that change, and prints its accounts.
import() {
    cat >"$work/cards.csv"
    block recipes 'CREATE TEMP TABLE staging' | sed "${1:-}" |
        (cd "$work" && sql -f - -c "SELECT string_agg(account, ' ' ORDER BY row_no) FROM staging" | tail -n 1)
}
without_quotes="s/(FORMAT csv,/& QUOTE E'\\\\b',/"
rows=('account,card,note' 'A-1,4111111111111111,ok' 'A-2,4012888888881881,ok' 'A-3,378282246310005,ok' 'A-4,5555555555554444,ok')
# A stray quote goes into the same cell of any two lines, the header among them.
for cell in 1 2 3; do
    for pair in '1 2' '1 5' '2 3' '2 4' '3 5' '4 5'; do
        read -r first second <<<"$pair"
        lines "${rows[@]}" | awk -F , -v OFS=, "NR == $first || NR == $second { \$$cell = \$$cell \"\\\"x\" } 1" >"$work/stray.csv"
        expect_match "stray quotes in cell $cell of lines $first and $second stop it" "stray quote \(\"\) in row $first .*QUOTE" \
            "$(failure_of import <"$work/stray.csv")"
    done
done
inches=$(lines "${rows[@]}" | sed '2s/ok/6.1" screen/; 4s/ok/5.5" screen/')
expect_match "so do inch marks in a file with CRLF and semicolons" 'stray quote \("\) in row 2' \
    "$(sed 's/,/;/g; s/$/\r/' <<<"$inches" | failure_of import "s/(FORMAT csv,/& DELIMITER ';',/")"
expect "the message shows no card" 0 "$(grep -c '[0-9]\{15\}' "$work/output")"
expect "with the cure that it names, all four rows load" 'A-1 A-2 A-3 A-4' "$(import "$without_quotes" <<<"$inches")"
expect "a quoted note of several lines loads as printed" 'A-1 A-2 A-3 A-4' \
    "$(lines "${rows[@]}" | sed '3s/ok/"Hello, all,\nthe 6.1"" screen broke.\n\nThanks, Ann"/' | import)"
expect "one with a line like a row loads without the check" 'A-1 A-2 A-3 A-4' \
    "$(lines "${rows[@]}" | sed '3s/ok/"Send it to\n1 High Street, Leeds, UK"/' | import '/^DO /,/^END \$\$/d')"
cp docs/cards-windows.csv "$work"
block recipes 'cards-windows.csv' >"$work/copy"
expect "the file from Windows loads with its own line" 'A-1 A-2 A-3 A-4 A-5 A-6 A-7 A-8 A-9' \
    "$(import "/^\\\\copy/{r $work/copy"$'\n'"d}" </dev/null)"

say "Generating numbers"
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
