#!/usr/bin/env bash
# Bad values, cancels, timeouts, memory limits and concurrent clients leave the server sound.
source "$(dirname "$0")/support/lib.sh"

# JIT would load LLVM part-way through, and that would look like growth.
serve_extension main jit=off
sql <<'SQL'
CREATE TABLE cards (number text CHECK (luhn_valid(number)));
CREATE TABLE toasted (number text);
ALTER TABLE toasted ALTER number SET STORAGE EXTERNAL;
INSERT INTO toasted VALUES (repeat('9', 100000));

-- Makes one of every sort of error, by turns, and returns its SQLSTATE.
CREATE FUNCTION fail(turn bigint) RETURNS text LANGUAGE plpgsql AS $$
BEGIN
    RETURN CASE turn % 8
        WHEN 0 THEN luhn_append(turn || 'x')
        WHEN 1 THEN luhn_append(-turn)
        WHEN 2 THEN luhn_append(turn + 0.5)
        WHEN 3 THEN luhn_make('4', turn + 10, 3)
        WHEN 4 THEN luhn_make('4', turn, 2000000)
        WHEN 5 THEN luhn_explain('18', turn::text)::text
        WHEN 6 THEN luhn_append('18', 'aa' || turn)
        WHEN 7 THEN luhn_append(turn || '', 'imei') END;
EXCEPTION WHEN data_exception OR program_limit_exceeded THEN
    RETURN SQLSTATE;
END $$;
SQL
# These would take days. `outcomes` gives up after five minutes, so passing means that they stopped.
endless="(SELECT generate_series(1, 1000000000000) AS g) AS series"
usable=("SELECT count(*) FROM cards" "SELECT luhn_append(374)")

expect "a bad value rolls the insert back" "22P02 0 3749" "$(outcomes \
    "INSERT INTO cards SELECT luhn_append(CASE g WHEN 200000 THEN 'x' ELSE g::text END) FROM $endless" "${usable[@]}")"
expect "a failed CHECK rolls it back" "23514 0 3749" "$(outcomes \
    "INSERT INTO cards SELECT CASE g WHEN 200000 THEN '3748' ELSE luhn_append(g) END FROM $endless" "${usable[@]}")"
expect "statement_timeout rolls it back" "57014 0 3749" "$(outcomes "SET statement_timeout = 300" \
    "INSERT INTO cards SELECT luhn_append(g) FROM $endless" "RESET statement_timeout" "${usable[@]}")"

# cancel NAME: cancels the query of the background client with that PGAPPNAME, and waits for it to end.
cancel() {
    sql -c "SELECT pg_cancel_backend(pid) FROM pg_stat_activity WHERE application_name = '$1'" >/dev/null
    wait $!
}

sql -c 'TRUNCATE cards'
PGAPPNAME=bulk outcomes "INSERT INTO cards SELECT luhn_append(g) FROM $endless" "${usable[@]}" >"$work/cancelled" &
has_rows() { [[ $(sql -c "SELECT pg_relation_size('cards') > 1000000") == t ]]; }
wait_until has_rows
cancel bulk
expect "a cancel rolls it back" "57014 0 3749" "$(cat "$work/cancelled")"

# The documented pipe, with no end to its series, loses the backend that feeds it.
recipe=$(sed -n "/^psql -X -q -v ON_ERROR_STOP=1 <<'SQL'/,/^SQL/{p;/^SQL/q}" docs/recipes.md)
bash -c "${recipe/400000000099999/900000000000000}" &>/dev/null &
is_loading() { [[ $(sql -c "SELECT pg_database_size('postgres') > $1 + 5000000") == t ]]; }
wait_until is_loading "$(sql -c "SELECT pg_database_size('postgres')")"
sql -c "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE query LIKE 'COPY (SELECT luhn_append%'" >/dev/null
wait $! && die "the pipe passed for a finished load"
expect "a pipe whose source is killed fails, and leaves no table" t "$(sql -c "SELECT to_regclass('vouchers') IS NULL")"

# An ERROR from PostgreSQL itself, inside our call: the fetch of an out-of-line value waits for a lock.
toast=$(sql -c "SELECT reltoastrelid::regclass FROM pg_class WHERE relname = 'toasted'")
PGAPPNAME=locker outcomes BEGIN "REINDEX TABLE $toast" "SELECT pg_sleep(300)" >/dev/null &
is_locked() { [[ $(sql -c "SELECT count(*) FROM pg_stat_activity WHERE wait_event = 'PgSleep'") == 1 ]]; }
wait_until is_locked
expect "a timeout while a value is fetched keeps its SQLSTATE" "100000 57014 57014 0 3749" "$(outcomes \
    "SELECT octet_length(number) FROM toasted" "SET statement_timeout = 300" "SELECT luhn_valid(number) FROM toasted" \
    "SELECT luhn_append(number) FROM toasted" "RESET statement_timeout" "${usable[@]}")"
cancel locker

status() { echo "substring(pg_read_file('/proc/self/status', 0, 9999) FROM '$1:\s*(\d+)')::bigint"; }
errors() { echo "SELECT count(*) FILTER (WHERE fail(g) ~ '^(22|54)...$') FROM (SELECT generate_series(1, $1) AS g) AS s"; }
read -r _ before caught after <<<"$(outcomes "$(errors 10000)" "SELECT $(status RssAnon)" "$(errors 1000000)" "SELECT $(status RssAnon)")"
expect "a million errors are caught" 1000000 "$caught"
expect_that "and take under a byte each: private memory went from $before to $after kB" test $((after - before)) -lt 976

# cap KB: from here on, the backend may map only that much more than it has now.
cap() {
    echo "SELECT format('prlimit --pid %s --as=%s', pg_backend_pid(), ($(status VmSize) + $1) * 1024) AS cap" \
        "\\gset" $'\n'"COPY (SELECT WHERE false) TO PROGRAM :'cap'"
}
sql -c "CREATE TABLE huge AS SELECT repeat('0', 500000000) AS number"
expect "a 500 MB value is turned down under a cap that it does not fit in" "t f f too_long 54000 54000 53200" "$(outcomes \
    "SELECT pg_column_size(number) < 10000000 FROM huge" "$(cap 50000)" "SELECT luhn_valid(number) FROM huge" \
    "SELECT luhn_valid_strict(number) FROM huge" "SELECT (luhn_explain(number, 'card')).problem FROM huge" \
    "SELECT luhn_append(number) FROM huge" "SELECT luhn_normalize(number) FROM huge" "SELECT md5(number) FROM huge")"
expect "running out of memory for a result is an ordinary error" "18 53200 3749" "$(outcomes "SELECT luhn_append(1)" \
    "$(cap 5000)" "SELECT length(concat($(printf "luhn_make('4', %s, 1048576), " {1..40})''))" "SELECT luhn_append(374)")"

# Text with cards has no size limit. These values are stored compressed.
sql -c "CREATE TABLE long AS SELECT repeat('4242 ', 20000000) AS groups, repeat('4242 ', 60000000) AS more"
expect "a search needs memory for the value and its result, and no more" "t 10 19999997" "$(outcomes \
    "$(cap 110000)" "SELECT luhn_has_card(groups) FROM long")$(outcomes \
    "$(cap 210000)" "SELECT ' ' || length(rtrim(luhn_redact_cards(groups))) FROM long")$(outcomes \
    "$(cap 500000)" "SELECT ' ' || cardinality(luhn_find_cards(groups)) FROM long")"
expect "a result over PostgreSQL's limit, or over memory, is an ordinary error" "54000 53200 3749" "$(outcomes \
    "SELECT luhn_find_cards(more) IS NULL FROM long" \
    "$(cap 200000)" "SELECT luhn_find_cards(groups) IS NULL FROM long" "SELECT luhn_append(374)")"
# The value is made while planning, so the timeout falls due within the call. One that ran on to its
# end would reach nextval(), since PostgreSQL looks for interrupts between rows and not within one.
sql -c 'CREATE SEQUENCE finished'
for call in "luhn_has_card(body)" "luhn_find_cards(body)" "luhn_redact_cards(body)"; do
    expect_match "a timeout stops $call part-way" " 57014 f$" "$(outcomes \
        "PREPARE search AS SELECT $call IS NULL, nextval('finished')
         FROM (SELECT repeat(repeat('4242-', 1000), 40000) || 'a' AS body OFFSET 0) AS made" "EXPLAIN EXECUTE search" \
        "SET statement_timeout = 200" "EXECUTE search" "RESET statement_timeout" "SELECT is_called FROM finished")"
done

cat >"$work/mixed.sql" <<'SQL'
\set n random(1, 1000000000)
INSERT INTO cards VALUES (luhn_append(:n::bigint));
SELECT fail(:n::bigint), luhn_valid(md5(:n::text)), luhn_explain(:n::text || U&'\00A0\FF15', 'isin'),
       luhn_valid(number), luhn_valid_as(:n::text, 'fr_siren'), luhn_redact_cards(number || ' ' || :n) FROM toasted;
SQL
pgbench --no-vacuum --client 8 --jobs 2 --transactions 2000 --protocol prepared --file "$work/mixed.sql" >/dev/null
expect "eight clients with good and bad input all finish" 16000 "$(sql -c 'SELECT count(*) FROM cards')"
expect "no backend crashed or panicked" "" "$(as_server grep -E 'terminated by signal|PANIC:|panicked' "$PGHOST/log")"
