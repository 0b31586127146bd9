#!/usr/bin/env bash
# sql/search_cards.sql while tables change, on a primary and on a standby. The rule: when it exits with 0, every
# selected table that exists at its end was scanned as it then stood, or has a line under not_searched.
source "$(dirname "$0")/../support/search.sh"

on_primary() { sql --host "$primary" -c 'SET client_min_messages = warning' "$@"; }
# fresh_tables NAME...: makes the schema app anew, with a card in each of those tables.
fresh_tables() {
    on_primary -c 'DROP SCHEMA IF EXISTS app CASCADE' -c 'CREATE SCHEMA app' \
        -c "$(printf "CREATE TABLE app.%s AS SELECT '5105105105105100' AS body;" "$@")"
}
# while_it_waits STATEMENTS: commits them while a search waits for the lock on app.notes.
while_it_waits() {
    hold 'BEGIN; LOCK app.notes' holder "$1; COMMIT"
    start_search ^app
    cancel holder
}

fresh_tables notes
while_it_waits 'CREATE TABLE app.copy AS TABLE app.notes; DROP TABLE app.notes; ALTER TABLE app.copy RENAME TO notes'
expect_end "a table that is replaced is searched under its name" 0 app.notes,body,1,

for isolation in 'repeatable read' serializable; do
    fresh_tables notes
    sql -c "ALTER DATABASE postgres SET default_transaction_isolation = '$isolation'"
    while_it_waits 'ALTER TABLE app.notes ADD id serial'
    expect_end "under $isolation, a table that is rewritten is searched" 0 app.notes,body,1,
    expect "no scan took it for empty" 0 "$(grep -c hits=0 "$work/progress")"
done
sql -c 'ALTER DATABASE postgres RESET default_transaction_isolation'

fresh_tables notes
while_it_waits 'CREATE TABLE app.archive AS TABLE app.notes; DELETE FROM app.notes'
expect_end "a table that is created is searched" 0 app.archive,body,1,

fresh_tables dropped extended notes
while_it_waits "DROP TABLE app.dropped; ALTER TABLE app.extended ADD more text DEFAULT '5105105105105100'"
expect_end "a column that is added is searched, and the hits of a dropped table stay" 0 \
    app.{dropped,extended},body,1, app.extended,more,1, app.notes,body,1,

# The rule, under random DDL. The last table of each round is a locked gate, so the DDL ends before the search does.
sql -f tests/search/random_ddl.sql
selection='^churn\.(parted|t_[1-5]|zz_gate)'

# Returns when the server that is searched has all that the primary has done, even its locks.
catch_up() {
    local position
    [[ $PGHOST != "$primary" ]] || return 0
    position=$(on_primary -c 'CREATE TABLE flushes (); DROP TABLE flushes' -c 'SELECT pg_current_wal_flush_lsn()')
    wait_until is_true "SELECT pg_last_wal_replay_lsn() >= '$position'"
}
close_gate() {
    on_primary -c "CREATE TABLE churn.zz_gate_$1 AS SELECT '5105105105105100' AS body"
    hold "BEGIN; LOCK churn.zz_gate_$1" "gate_$1"
}
is_at_gate() {
    is_true "SELECT count(*) = 1 FROM pg_locks WHERE NOT granted AND relation = 'churn.zz_gate_$1'::regclass" ||
        ! kill -0 "$search_pid" 2>/dev/null
}

# search_under_ddl SEED ROUNDS: changes tables during that many rounds of a search. Sets $search_status, and counts
# the selected tables: $exact have their hits as they now stand, $excused have a reason, and $missed have neither.
search_under_ddl() {
    local round
    on_primary -c 'DROP SCHEMA IF EXISTS churn CASCADE' -c 'CREATE SCHEMA churn' \
        -c 'CREATE TABLE churn.parted (body text, key text) PARTITION BY LIST (key)' -c "CALL change_tables(-0.$1, 30, true)"
    close_gate 1
    catch_up
    start_search "$selection" true
    for ((round = 1; round <= $2; round++)); do
        # The first changes race with the scans, and the others come after them.
        on_primary -c "CALL change_tables(0.$1${round}1, 15)"
        wait_until is_at_gate "$round"
        on_primary -c "CALL change_tables(0.$1${round}2, 15)"
        ((round == $2)) || close_gate $((round + 1))
        catch_up
        PGHOST=$primary cancel "gate_$round"
    done
    end_search
    IFS='|' read -r exact excused missed < <(on_primary -f - <<SQL
CREATE TEMP TABLE findings (relation text, field text, hits bigint, not_searched text);
\copy findings FROM '$work/findings' (FORMAT csv, HEADER)
SELECT count(*) FILTER (WHERE is_exact), count(*) FILTER (WHERE is_excused), count(*) FILTER (WHERE NOT is_exact AND NOT is_excused)
FROM (SELECT EXISTS (SELECT FROM findings WHERE relation = name AND hits = row_count(name)) AS is_exact,
             EXISTS (SELECT FROM findings WHERE relation = name AND not_searched IS NOT NULL) AS is_excused
      FROM pg_class, concat(oid::regclass) AS name
      WHERE relkind = 'r' AND relnamespace = 'churn'::regnamespace AND (name ~ '$selection' OR relispartition)) AS tables;
SQL
    )
}

# holds_the_rule WHERE SEED...
holds_the_rule() {
    local seed rounds
    for seed in "${@:2}"; do
        rounds=$((1 + seed % 3))
        search_under_ddl "$seed" "$rounds"
        expect "$1, seed $seed, DDL in $rounds rounds: $exact tables are searched, $excused have a reason, none is missed" \
            '0 0' "$search_status $missed"
        # Changes in the last round can only be listed. So the search ends, however long the DDL goes on.
        expect_that "only DDL in the last round is a reason" test "$exact" -gt 0 -a $((excused > 0)) = $((rounds == 3))
    done
}
holds_the_rule "on a primary" 3 4 5

# A copy of the stopped server serves as the base backup, since not every installation has pg_basebackup.
stop_server "$primary/data"
server_folder standby
as_server cp -R "$primary/data" "$work/standby"
as_server touch "$work/standby/data/standby.signal"
start_server main
start_server standby "unix_socket_directories = '$work/standby'" "primary_conninfo = 'host=$primary user=postgres'"
expect_that "the second server is a standby" is_true 'SELECT pg_is_in_recovery()'
holds_the_rule "on a standby" 6 7 8

# Starts a search whose scan of app.slow would take minutes, and returns in the middle of that scan.
start_slow_search() {
    fresh_tables first slow third
    on_primary -c "UPDATE app.slow SET body = repeat('0123 ', 2000000)" \
        -c 'INSERT INTO app.slow SELECT body FROM app.slow, generate_series(2, 500)'
    catch_up
    start_search ^app "state = 'active' AND clock_timestamp() - query_start > '0.5s'"
}
# conflict STATEMENTS: runs them on the primary, so that their replay cancels that scan.
# If a second signal reaches the backend while it aborts, PostgreSQL ends the connection, so this may try again.
conflict() {
    for _ in {1..5}; do
        start_slow_search
        # With psql stopped, the search's next statement comes after the replay.
        kill -STOP "$search_pid"
        on_primary -c "$1"
        catch_up
        kill -CONT "$search_pid"
        end_search
        ((search_status == 2)) || break
    done
    expect_match "a conflict with recovery costs one scan, and not the connection" 'conflict with recovery' "$(<"$work/progress")"
}
sql -c "ALTER SYSTEM SET max_standby_streaming_delay = '1s'" -c 'SELECT pg_reload_conf()' >/dev/null

conflict "TRUNCATE app.slow; INSERT INTO app.slow VALUES ('5105105105105100')"
expect_end "the table is searched again" 0 app.{first,slow,third},body,1,
conflict 'DROP TABLE app.slow'
expect_end "when the table is dropped, the later ones are still searched" 0 app.{first,third},body,1,
conflict 'ALTER TABLE app.slow DROP body'
expect_end "so they are when all its columns are dropped" 0 app.{first,third},body,1,

# A standby cannot tell a cancel from a conflict, so it tries the table again.
start_slow_search
cancel search
wait_until grep -q 'third: body hits=1' "$work/progress"
terminate search
expect_end "on a standby a cancel costs one scan, and pg_terminate_backend stops the search" 2

# A conflict during a parallel scan would end the connection.
fresh_tables notes
on_primary -c "CREATE TABLE app.files AS SELECT g AS id, decode(repeat(md5(g::text), 4), 'hex') AS content FROM generate_series(1, 200000) AS g" \
    -c 'ANALYZE app.files'
catch_up
# workers_of_search: runs a search, and prints whether it was seen to have parallel workers.
workers_of_search() {
    local seen=no
    become_search ^app.files >/dev/null &
    while kill -0 $! 2>/dev/null; do
        ! is_true "SELECT count(*) > 0 FROM pg_stat_activity WHERE backend_type = 'parallel worker'" || seen=yes
    done
    wait $! && echo "$seen"
}
expect "on a standby without hot_standby_feedback, a scan has no workers" no "$(workers_of_search)"
sql -c 'ALTER SYSTEM SET hot_standby_feedback = on' -c 'SELECT pg_reload_conf()' >/dev/null
wait_until is_true "SELECT current_setting('hot_standby_feedback')::boolean"
expect "with it, the same scan has some" yes "$(workers_of_search)"
