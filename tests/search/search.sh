#!/usr/bin/env bash
# sql/search_cards.sql on a server that is in use: many tables, locks, timeouts, cancels and huge values.
# search_ddl.sh has changing tables and standbys, and regress/sql/search_cards.sql the types, names and privileges.
source "$(dirname "$0")/../support/search.sh"

sql <<'SQL'
CREATE SCHEMA few;
CREATE TABLE few.a AS SELECT '4111111111111111' AS body;
CREATE TABLE few.b AS TABLE few.a;
CREATE TABLE few.c AS TABLE few.a;
CREATE SCHEMA many;
SELECT format('CREATE TABLE many.t%s AS SELECT %s::varchar(20) AS body', g, CASE g WHEN 1001 THEN 4111111111111111 ELSE g END)
FROM generate_series(1001, 6000) AS g \gexec
SQL
all_three=$(lines few.{a,b,c},body,1,)

# The search waits at the last table, and by then it would hold any lock that it had not given back.
hold 'BEGIN; LOCK many.t6000'
[[ -z $statistics ]] || sql -c 'CREATE EXTENSION pg_stat_statements' -c 'SELECT pg_stat_statements_reset()' >/dev/null
log_before=$(as_server wc -l "$PGHOST/log")
start_search ^many
locks=$(sql -c 'SELECT count(*) FROM pg_locks')
expect_end "a locked table is listed" 0 many.t1001,body,1, 'many.t6000,,,locked by another session'
expect_that "at the last of 5,000 tables, the server holds under 20 locks: $locks" test "$locks" -lt 20
expect "each table has a line of progress" 5000 "$(grep -c '/5000 many' "$work/progress")"
expect "the search writes nothing to the server's log" "$log_before" "$(as_server wc -l "$PGHOST/log")"
if [[ $statistics ]]; then
    entries=$(sql -c 'SELECT count(*) FROM pg_stat_statements')
    expect_that "it leaves at most 50 entries in pg_stat_statements: $entries" test "$entries" -le 50 -a "$entries" -ge 10
fi
cancel holder
wait

sql -c 'CREATE TABLE few.counts (n integer, days daterange[])'
hold "CREATE TEMPORARY TABLE notes (body text); CREATE TEMPORARY TABLE counts (n integer, day date); COMMIT; BEGIN; LOCK few.b, few.counts"
expect "a table that can hold no card gets no line, though it is locked or another session's" "0" "$(search counts; echo $?)"
expect_match "another session's temporary table is listed" '^pg_temp_[0-9]+.notes,,,a temporary table' "$(search notes)"
expect "a table whose columns are all skipped gets no line, and is not waited for" "$(lines few.{a,c},body,1, 0)" \
    "$(search '^few|notes' -v skip='^pg_temp_|^few\.b\.'; echo $?)"
expect "a table that times out is listed, and the search goes on" \
    "$(lines few.a,body,1, 'few.b,,,timed out' few.c,body,1,)" "$(PGOPTIONS='-c statement_timeout=2s' search ^few)"
start_search ^few
cancel search
expect_end "a cancelled search fails, and lists the tables that it left out" 3 \
    few.a,body,1, few.{b,c}',,,"the search was cancelled, by the error that stderr shows"'
expect_match "its last line says so" '^search_cards.sql stopped early' "$(tail -n 1 "$work/progress")"
start_search ^few
terminate search
expect_end "a search that loses its connection fails, with no CSV" 2
expect_match "its progress has told what was found" '1/3 few.a: body hits=1.*connection to server was lost$' "$(<"$work/progress")"
env --default-signal PGAPPNAME=search psql -Xq -v tables=^few -f "$script" &>"$work/progress" &
wait_until is_waiting search "wait_event_type = 'Lock'"
kill -INT $!
wait $! && die "the search passed for complete after Ctrl-C"
expect_match "after Ctrl-C, the progress has told what was found" '1/3 few.a: body hits=1' "$(<"$work/progress")"
cancel holder
wait

# status COMMAND...: prints the command's exit status, and the last line of its stderr.
status() { "$@" 2>"$work/progress" >"${output:-/dev/null}" && echo 0 || echo "$? $(tail -n 1 "$work/progress")"; }
# Before 15, psql does not notice that.
((major < 15)) || expect_match "a search that cannot write its CSV fails" '^3 search_cards.sql stopped early' \
    "$(output=/dev/full status psql -Xq --csv -v tables=^few -f "$script")"
((major < 15)) || expect_match "also with FETCH_COUNT" '^3 search_cards.sql stopped early' \
    "$(output=/dev/full status psql -Xq --csv -v FETCH_COUNT=1 -v tables=^few -f "$script")"
expect_match "without -q, psql's own last line says that it stopped" '^3 .*stopped_early' "$(status psql -X -v tables='(' -f "$script")"

# refuses WHAT REASON TABLES [PSQL OPTION...]
refuses() {
    expect_match "it refuses $1" "^3 search_cards.sql searched nothing: .*$2" "$(output=$work/findings status become_search_apart "${@:3}")"
    expect "before the first table, and with no CSV" "1 0" "$(wc -l <"$work/progress") $(wc -c <"$work/findings")"
}
become_search_apart() { (become_search "$@"); }
refuses "a bad pattern for tables" 'invalid regular expression' '('
refuses "a bad keep" '"keep" is an invalid regular expression' ^few -v keep='('
refuses "a bad skip" '"skip" or "keep" is an invalid regular expression' ^few -v skip='('
createdb not_updated
sql -d not_updated -c "CREATE EXTENSION luhn_ext VERSION '0.3.0'" -c "CREATE TABLE notes AS SELECT '4111111111111111' AS body"
refuses "an older extension" 'version 0.4.0 or later' notes -d not_updated

sql -c 'CREATE ROLE auditor LOGIN' -c 'REVOKE EXECUTE ON FUNCTION luhn_clean_cards(text, text) FROM PUBLIC'
PGUSER=auditor refuses "a role that may not clean" 'may not call luhn_clean_cards' ^few
sql -c 'GRANT EXECUTE ON FUNCTION luhn_clean_cards(text, text) TO PUBLIC' -c 'REVOKE EXECUTE ON FUNCTION pg_client_encoding() FROM PUBLIC'
expect_match "a search whose reports fail says that it stopped" '^3 search_cards.sql stopped early' "$(PGUSER=auditor status search ^few)"

# nightly DATABASE: the lines that the docs give for a nightly job.
nightly() {
    PGDATABASE=$1 env --chdir "$work" sh -c "$(block cards-in-text 'test -z')" &>/dev/null && echo clean || echo 'not clean'
}
createdb nightly
env --chdir "$work" sh -c "$(block cards-in-text 'cat >keep.txt')"
expect "the nightly test fails where nothing could be searched" 'not clean' "$(nightly nightly)"
sql -d nightly -c 'CREATE EXTENSION luhn_ext' -c "CREATE TABLE notes AS SELECT 'no card' AS body"
mv "$work"/keep.{txt,away}
expect "it fails without its pattern, though there is no card" 'not clean' "$(nightly nightly)"
mv "$work"/keep.{away,txt}
sql -d nightly -c "INSERT INTO notes VALUES ('SIRET 36000000000008 pays to DK6400000000000045')"
expect "it passes on a clean database that has kept numbers" clean "$(nightly nightly)"
expect "it fails where a table is left out" 'not clean' "$(PGUSER=auditor nightly nightly)"
sql -d nightly -c "INSERT INTO notes VALUES ('ID12 5105 1051 0510 5100')"
expect "it fails on a card" 'not clean' "$(nightly nightly)"

# pg_settings leaves out the search's own settings, so their names are taken from the file. One that was never set is NULL.
own=$(grep -oP "luhn_search\.\K[a-z_]*[a-z](?![a-z_%])" "$script" | sort -u | paste -sd ,),$(seq -f 'log_%g' -s , 0 60)
settings="SELECT name, setting FROM pg_settings WHERE name !~ '^plpgsql'
    UNION ALL SELECT name, coalesce(current_setting('luhn_search.' || name, true), '') FROM unnest('{$own}'::text[]) AS name"
sql --csv -v tables=^few -v skip=none -v VERBOSITY=verbose -v AUTOCOMMIT=off -v FETCH_COUNT=7 -f - >"$work/session" 2>/dev/null <<SQL
SET search_path = few; SET lock_timeout = 77; SET bytea_output = hex; COMMIT;
$settings \g $work/settings.before
COMMIT;
\echo :AUTOCOMMIT :ON_ERROR_STOP :QUIET :VERBOSITY :FETCH_COUNT :tables
\i $script
\set tables ^few.c
\i $script
\echo :AUTOCOMMIT :ON_ERROR_STOP :QUIET :VERBOSITY :FETCH_COUNT :tables
$settings \g $work/settings.after
SQL
expect "a second run shows only its own findings, and psql's variables are as they were" \
    "$(lines 'off 1 on verbose 7 ^few' "$all_three" few.c,body,1, 'off 1 on verbose 7 ^few.c')" "$(<"$work/session")"
expect_that "so are the settings" diff "$work"/settings.{before,after}
expect_match "inside a transaction it refuses, and leaves the transaction alive" 'inside a transaction.*alive' \
    "$(lines BEGIN\; "\\i $script" "SELECT 'alive';" | psql -XqAt 2>&1)"

sql <<'SQL'
CREATE TABLE large AS SELECT g AS id, 'Order ' || g AS a, CASE g WHEN 7 THEN '4111111111111111' ELSE md5(g::text) END AS b
FROM generate_series(1, 300000) AS g;
ALTER TABLE large ADD doc jsonb;
ANALYZE large;
CREATE TABLE huge (raw bytea, body text, doc jsonb);
INSERT INTO huge (raw) VALUES (decode(repeat('ff', 70000000), 'hex') || '4111111111111111');
INSERT INTO huge (body) VALUES (repeat('0123456789', 27000000) || ' 4111111111111111');
INSERT INTO huge VALUES ('4111111111111111', '4111111111111111', '4111111111111111');
SQL
# The test server for 13 has no auto_explain.
explain=
[[ ! -e $("$bin/pg_config" --pkglibdir)/auto_explain.so ]] || explain='-c session_preload_libraries=auto_explain
    -c auto_explain.log_min_duration=0 -c auto_explain.log_nested_statements=on -c auto_explain.log_level=notice'
expect "a large table is searched" public.large,b,1, "$(PGOPTIONS=$explain search large)"
# Whatever a plan shows after its Gather runs in the workers.
[[ -z $explain ]] || expect_match "parallel workers do the searching, and not only the reading" \
    "Gather.*Filter: .*luhn_clean_cards" "$(grep -B 8 -A 1 'Parallel Seq Scan on large' "$work/progress" | sed -n '/Gather/,$p')"
rows_read() { sql -c "SELECT seq_tup_read FROM pg_stat_user_tables WHERE relname = 'large'"; }
is_counted() { (($(rows_read) >= 300000)); }
wait_until is_counted
expect "a 70 MB bytea and a 270 MB text are searched like any other value" \
    "$(lines public.huge,{'body,2','doc,1','raw,2'},)" "$(search huge)"
expect "the large table was read once" 300000 "$(rows_read)"
