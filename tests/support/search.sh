# shellcheck shell=bash
# A server for the tests of sql/search_cards.sql, and ways to hold a search at one table while something else happens.
# shellcheck source=tests/support/lib.sh
source "$(dirname "${BASH_SOURCE[0]}")/lib.sh"

choose_postgres
copy_postgres_with_extension
# The test server for 13 has no pg_stat_statements.
[[ -e $("$bin/pg_config" --pkglibdir)/pg_stat_statements.so ]] && statistics=pg_stat_statements || statistics=
# From 19 on, the server would log each wait for a lock.
start_server main autovacuum=off log_lock_waits=off "shared_preload_libraries = '$statistics'"
sql -c 'CREATE EXTENSION luhn_ext'
primary=$PGHOST
script=$("$bin/pg_config" --sharedir)/luhn_ext/search_cards.sql

# search TABLES [PSQL OPTION...]: prints the findings without their header, and keeps stderr in $work/progress.
search() { become_search "$@" | tail -n +2; }
become_search() { PGAPPNAME=search exec psql -Xq --csv -v tables="$1" "${@:2}" -f "$script" 2>"$work/progress"; }
is_waiting() { is_true "SELECT count(*) = 1 FROM pg_stat_activity WHERE application_name = '$1' AND $2"; }
terminate() { sql -c "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE application_name = '$1'" >/dev/null; }

# hold STATEMENTS [NAME] [LATER_STATEMENTS]: runs the first on the primary, in a connection that keeps their locks
# until `cancel NAME`. That connection then runs the later ones.
hold() {
    PGAPPNAME=${2:-holder} sql --host "$primary" -c "$1" \
        -c 'DO $$ BEGIN PERFORM pg_sleep(300); EXCEPTION WHEN query_canceled THEN NULL; END $$' -c "${3:-}" >/dev/null &
    PGHOST=$primary wait_until is_waiting "${2:-holder}" "wait_event = 'PgSleep'"
}

# start_search TABLES [CONDITION]: starts a search, and returns when it waits for a lock, or meets that condition.
start_search() {
    become_search "$1" >"$work/findings" &
    search_pid=$!
    wait_until is_waiting search "${2:-wait_event_type = 'Lock'}"
}

# end_search: waits for that search, and sets $search_status.
end_search() {
    search_status=0
    wait "$search_pid" || search_status=$?
}

# expect_end WHAT STATUS FINDING...
expect_end() {
    end_search
    expect "$1" "$(lines "${@:2}")" "$(lines "$search_status" && tail -n +2 "$work/findings")"
}
