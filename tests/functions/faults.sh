#!/usr/bin/env bash
# Bad values, cancels, timeouts, memory limits and concurrent clients leave the server sound.
source "$(dirname "$0")/../support/lib.sh"

# JIT would load LLVM part-way through, and that would look like growth.
serve_extension main jit=off "log_line_prefix = '%e '"
sql <<'SQL'
CREATE TABLE cards (number text CHECK (luhn_valid(number)));
CREATE TABLE toasted (number text);
ALTER TABLE toasted ALTER number SET STORAGE EXTERNAL;
INSERT INTO toasted VALUES (repeat('9', 100000));

-- Makes one of every sort of error, by turns, and returns its SQLSTATE.
CREATE FUNCTION fail(turn bigint) RETURNS text LANGUAGE plpgsql AS $$
BEGIN
    RETURN CASE turn % 9
        WHEN 0 THEN luhn_append(turn || 'x')
        WHEN 1 THEN luhn_append(-turn)
        WHEN 2 THEN luhn_append(turn + 0.5)
        WHEN 3 THEN luhn_make('4', turn + 10, 3)
        WHEN 4 THEN luhn_make('4', turn, 2000000)
        WHEN 5 THEN luhn_explain('18', turn::text)::text
        WHEN 6 THEN luhn_append('18', 'aa' || turn)
        WHEN 7 THEN luhn_append(turn || '', 'imei')
        WHEN 8 THEN luhn_clean_cards('4111111111111111', '(' || turn) END;
EXCEPTION WHEN data_exception OR program_limit_exceeded THEN
    RETURN SQLSTATE;
END $$;
SQL
# A query over this would take days, so a step that ends at all was stopped.
endless="(SELECT generate_series(1, 1000000000000) AS g) AS series"
nothing_was_inserted="SELECT count(*) FROM cards ==> 0"
connection_still_works="SELECT luhn_append(374) ==> 3749"

expect_session "a bad value rolls the insert back" \
    "INSERT INTO cards SELECT luhn_append(CASE g WHEN 200000 THEN 'x' ELSE g::text END) FROM $endless ==> ERROR 22P02" \
    "$nothing_was_inserted" "$connection_still_works"
expect_session "a failed CHECK rolls it back" \
    "INSERT INTO cards SELECT CASE g WHEN 200000 THEN '3748' ELSE luhn_append(g) END FROM $endless ==> ERROR 23514" \
    "$nothing_was_inserted" "$connection_still_works"
expect_session "statement_timeout rolls it back" \
    "SET statement_timeout = 300" \
    "INSERT INTO cards SELECT luhn_append(g) FROM $endless ==> ERROR 57014" \
    "RESET statement_timeout" "$nothing_was_inserted" "$connection_still_works"

sql -c 'TRUNCATE cards'
PGAPPNAME=bulk expect_session "a cancel rolls it back" \
    "INSERT INTO cards SELECT luhn_append(g) FROM $endless ==> ERROR 57014" \
    "$nothing_was_inserted" "$connection_still_works" &
wait_until is_true "SELECT pg_relation_size('cards') > 1000000"
cancel bulk
wait $!

# The documented pipe, with a series of a billion, loses the backend that feeds it.
recipe=$(block recipes 'export numbers=')
bash -c "${recipe/99999/999999999}" &>/dev/null &
is_loading() { [[ $(sql -c "SELECT pg_database_size('postgres') > $1 + 5000000") == t ]]; }
wait_until is_loading "$(sql -c "SELECT pg_database_size('postgres')")"
sql -c "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE query LIKE 'COPY (SELECT luhn_make%'" >/dev/null
wait $! && die "the pipe passed for a finished load"
expect "a pipe whose source is killed fails, and leaves no table" t "$(sql -c "SELECT to_regclass('vouchers') IS NULL")"

# An ERROR from PostgreSQL itself, inside our call: the fetch of an out-of-line value waits for a lock.
toast=$(sql -c "SELECT reltoastrelid::regclass FROM pg_class WHERE relname = 'toasted'")
PGAPPNAME=locker expect_session "the lock was held throughout" \
    BEGIN "REINDEX TABLE $toast" "SELECT pg_sleep(300) ==> ERROR 57014" &
is_locked() { [[ $(sql -c "SELECT count(*) FROM pg_stat_activity WHERE wait_event = 'PgSleep'") == 1 ]]; }
wait_until is_locked
expect_session "a timeout while a value is fetched keeps its SQLSTATE" \
    "SELECT octet_length(number) FROM toasted ==> 100000" \
    "SET statement_timeout = 300" \
    "SELECT luhn_valid(number) FROM toasted ==> ERROR 57014" \
    "SELECT luhn_append(number) FROM toasted ==> ERROR 57014" \
    "RESET statement_timeout" "$connection_still_works"
cancel locker
wait $!

status() { echo "substring(pg_read_file('/proc/self/status', 0, 9999) FROM '$1:\s*(\d+)')::bigint"; }
errors() { echo "SELECT count(*) FILTER (WHERE fail(g) ~ '^(22|54)...$') FROM (SELECT generate_series(1, $1) AS g) AS s"; }
read -r _ before caught after <<<"$(
    sql -c "$(errors 10000)" -c "SELECT $(status RssAnon)" -c "$(errors 1000000)" -c "SELECT $(status RssAnon)" | paste -s
)"
expect "a million errors are caught" 1000000 "$caught"
expect_that "and take under a byte each: private memory went from $before to $after kB" test $((after - before)) -lt 976

# cap KB: from here on, the backend may map only that much more than it has now.
cap() {
    echo "SELECT format('prlimit --pid %s --as=%s', pg_backend_pid(), ($(status VmSize) + $1) * 1024) AS cap" \
        "\\gset" $'\n'"COPY (SELECT WHERE false) TO PROGRAM :'cap'"
}
sql -c "CREATE TABLE huge AS SELECT repeat('0', 500000000) AS number"
expect_session "a 500 MB value is rejected without being decompressed" \
    "SELECT pg_column_size(number) < 10000000 AS is_compressed FROM huge ==> t" \
    "$(cap 50000)" \
    "SELECT md5(number) FROM huge ==> ERROR 53200" \
    "SELECT luhn_valid(number) FROM huge ==> f" \
    "SELECT luhn_valid_strict(number) FROM huge ==> f" \
    "SELECT (luhn_explain(number, 'card')).problem FROM huge ==> too_long" \
    "SELECT luhn_append(number) FROM huge ==> ERROR 54000" \
    "SELECT luhn_normalize(number) FROM huge ==> ERROR 54000"
expect_session "running out of memory for a result is an ordinary error" \
    "$connection_still_works" "$(cap 5000)" \
    "SELECT length(concat($(printf "luhn_make('4', %s, 1048576), " {1..40})'')) ==> ERROR 53200" \
    "$connection_still_works"

# Text with cards has no size limit. These values have 100 and 300 MB, and are stored compressed.
sql -c "CREATE TABLE long AS SELECT repeat('4242 ', 20000000) AS groups, repeat('4242 ', 60000000) AS more,
    repeat('%20', 33333333) || '4242+4242+4242+4242' AS escaped, repeat(rpad('4111111111111111', 1000), 100000) AS separate"
expect_session "a search by the plain rule needs memory for the value alone" \
    "$(cap 110000)" "SELECT luhn_has_card(groups, 'plain') FROM long ==> t"
expect_session "redacting separate cards needs that, its result and one more copy" \
    "$(cap 310000)" "SELECT octet_length(luhn_redact_cards(separate, 'plain')) FROM long ==> $((100000 * (1000 - 6)))"
expect_session "listing cards that share one mark needs the value and its array" \
    "$(cap 500000)" "SELECT cardinality(luhn_find_cards(groups, 'plain')) FROM long ==> 19999997"
expect_session "the wide rule needs one more copy of the value" \
    "$(cap 210000)" "SELECT luhn_has_card(escaped) FROM long ==> t"
expect_session "running out of memory for that copy is an ordinary error" \
    "$(cap 150000)" "SELECT luhn_has_card(escaped) FROM long ==> ERROR 53200" "$connection_still_works"
expect_session "cleaning needs that, its result and one more copy" \
    "$(cap 310000)" "SELECT right(luhn_"{clean,redact}"_cards(escaped), 13) FROM long ==> %20[****4242]"
expect_session "running out of memory for it, or for the characters that keep is tried on, is an ordinary error" \
    "$(cap 310000)" "SELECT luhn_clean_cards(escaped, 'x') IS NULL FROM long ==> ERROR 53200" \
    "$(cap 150000)" "SELECT luhn_clean_cards(escaped) IS NULL FROM long ==> ERROR 53200" "$connection_still_works"

# A value that is all cards is worst with the shortest cards, and with one more than a power of two, since lists then have just doubled.
sql -c "CREATE TABLE dense AS SELECT body, ('[' || body || '0]')::json AS document FROM repeat('30569309025904,', 1048577) AS body"
# stays_in_bound CALL TEXT: the reference gives the bound before that text.
stays_in_bound() {
    local bound before size peak
    bound=$(grep -oP "\d+(?= times $2)" docs/reference.md)
    read -r _ before size peak <<<"$(sql -c 'SELECT luhn_append(374)' -c "SELECT $(status VmRSS)" \
        -c "SELECT octet_length(body) / 1024 FROM dense WHERE $1 IS NOT NULL" -c "SELECT $(status VmHWM)" | paste -s)"
    expect_that "$1 takes $((peak - before)) kB for $size kB of cards, within $bound times that" test $((peak - before)) -le $((bound * size))
}
stays_in_bound 'luhn_redact_cards(body)' 'its size for .text'
stays_in_bound 'luhn_clean_cards(document)' 'for .json'
stays_in_bound 'luhn_find_cards(body)' 'for .luhn_find_cards'

expect_session "no depth of JSON inside a string overflows the stack" \
    "SELECT strpos(luhn_clean_cards(to_jsonb(repeat('[', 5000000) || '4111111111111111' || repeat(']', 5000000)))::text, '*') ==> 5000005"
# Printed in full, each of these documents has 130 MB or more, so under a cap of 64 MB that fails, however busy the machine is.
# The string "[" might be JSON, so they are read.
sql -c "CREATE TABLE zeros AS SELECT number, ('[' || repeat(number || ',', 8200) || '\"[\"]')::jsonb AS document
    FROM unnest(ARRAY['1e131071', '0e-16383', '-1e-16383', '1.' || repeat('0', 16383)]) AS number"
with_card="luhn_clean_cards(document || '4111111111111111') = document || '\"[****1111]\"'"
expect_session "the zeros that a jsonb does not store take no memory, or past a limit get an error" \
    "$(cap 64000)" \
    "SELECT bool_and(luhn_clean_cards(document - -1) = document - -1 AND luhn_clean_cards(document) = document) FROM zeros ==> t" \
    "SELECT bool_and($with_card), count(*) FROM zeros WHERE number LIKE '%e%' ==> t|3" \
    "SELECT $with_card FROM zeros WHERE number NOT LIKE '%e%' ==> ERROR 54000"
expect_session "a result over PostgreSQL's limit, or over memory, is an ordinary error" \
    "SELECT luhn_find_cards(more, 'plain') IS NULL FROM long ==> ERROR 54000" \
    "$(cap 200000)" \
    "SELECT luhn_find_cards(groups, 'plain') IS NULL FROM long ==> ERROR 53200" \
    "$connection_still_works"

# The value is made while planning, so the timeout falls due within the call. A call that ran to its
# end would reach nextval(), since PostgreSQL looks for interrupts between rows and not within one.
sql -c 'CREATE SEQUENCE finished'
for call in luhn_{has_card,find_cards,redact_cards}"(body"{,", 'plain'"}")" "luhn_clean_cards("{body,"body, 'x'",document}")"; do
    value="repeat(repeat('4242-4243-', 500), 40000) AS body"
    [[ $call != *document* ]] || value="('[' || repeat(repeat('4111111111111111,', 1000), 10000) || '0]')::json AS document"
    expect_session "a timeout stops $call part-way" \
        "PREPARE search AS SELECT $call IS NULL, nextval('finished')
         FROM (SELECT $value OFFSET 0) AS made" \
        "EXPLAIN EXECUTE search \\g /dev/null" \
        "SET statement_timeout = 200" \
        "EXECUTE search ==> ERROR 57014" \
        "RESET statement_timeout" \
        "SELECT is_called FROM finished ==> f"
done

cat >"$work/mixed.sql" <<'SQL'
\set n random(1, 1000000000)
INSERT INTO cards VALUES (luhn_append(:n::bigint));
SELECT fail(:n::bigint), luhn_valid(md5(:n::text)), luhn_explain(:n::text || U&'\00A0\FF15', 'isin'),
       luhn_valid(number), luhn_valid_as(:n::text, 'fr_siren'), luhn_redact_cards(number || ' ' || :n),
       luhn_redact_cards('4111+1111+1111+1111%' || :n, 'wide'),
       luhn_clean_cards(jsonb_build_object('k', :n || ' 4111111111111111'), '"k": "[0-9]+') FROM toasted;
SQL
pgbench --no-vacuum --client 8 --jobs 2 --transactions 2000 --protocol prepared --file "$work/mixed.sql" >/dev/null
expect "eight clients with good and bad input all finish" 16000 "$(sql -c 'SELECT count(*) FROM cards')"
# pgrx reports a panic as an internal error. Each line of this log starts with its SQLSTATE.
as_server cat "$PGHOST/log" >"$work/log"
expect_that "the log has the cancels above" grep -q '^57014 ERROR' "$work/log"
expect "no backend crashed or panicked" "" "$(grep -E 'terminated by signal|PANIC:|^XX000 ' "$work/log")"
