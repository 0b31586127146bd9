#!/usr/bin/env bash
# A database that a release filled works under this build, updates while it is in use, and restores.
# With no argument this runs once for each release. Otherwise the argument is one of them.
source "$(dirname "$0")/../support/earlier_build.sh"

if (($# == 0)); then
    find_releases luhn_ext.control
    for each in "${releases[@]}"; do tests/packages/upgrade.sh "$each"; done
    exit
fi
build_earlier_release "$1"
expect_that "the scripts of $release are as they were" \
    git diff --exit-code --diff-filter=a "$commit" -- 'sql/luhn_ext--*.sql'

copy_postgres_with_release
primary_bin=$bin
create_server old --data-checksums
start_server old
primary=$PGHOST
sql -c 'CREATE ROLE owner LOGIN CREATEDB'
export PGUSER=owner
for database in stored not_updated restored fresh; do createdb "$database"; done
export PGDATABASE=stored
sql -f tests/support/backup.sql -f tests/packages/released.sql
sql -d not_updated -f tests/support/backup.sql
sql -c "CREATE TABLE written (number text CHECK (luhn.luhn_valid(number)))" -c "CREATE TABLE phase AS SELECT 'released' AS name"
# The release's own way to clean, if it had one: 0.3.1 gave functions to paste, and 0.3.2 to 0.4.2 a file.
has_cleaning=true cleaners=(-v clean_text=luhn_clean_text -v clean_json=luhn_clean_json)
sql -c 'CREATE SCHEMA support'
case $1 in
0.1.0 | 0.2.0 | 0.3.0 | 0.4.3 | 0.5.0) has_cleaning=false ;;
0.3.1)
    cleaners=(-v clean_text=redact_text -v clean_json=redact_json)
    sed -n '/^CREATE FUNCTION support\./,/^\(END \)\?\$\$;/p' "$old/docs/cards-in-text.md" | sed 's/public\.luhn_/luhn.luhn_/g' | sql
    ;;
*) sql -c 'SET search_path = support' -f "$old/sql/clean_cards.sql" ;;
esac
[[ $has_cleaning == false ]] || sql "${cleaners[@]}" -f tests/packages/tickets.sql
# cleans WHAT DATABASE
cleans() {
    [[ $has_cleaning == false ]] || PGDATABASE=$2 expect_session "$1: the trigger and the view still clean" \
        "INSERT INTO tickets VALUES ('DK6400000000000045 4111111111111111', '[4111111111111111]') RETURNING * ==> DK6400000000000045 [****1111]|[\"[****1111]\"]" \
        "TABLE cleaned ==> [****1111]"
}
remember stored
pg_dump --format custom --file "$work/stored.dump"
# This row would stop that dump from restoring, as docs/upgrading.md warns.
sql -c 'SET client_min_messages = error' -c "INSERT INTO parted VALUES ('35600000000014')"

# The standby has an installation of its own, as on another machine.
copy_postgres_with_release
server_folder standby
as_server "$bin/pg_basebackup" --username postgres --no-sync --checkpoint fast --write-recovery-conf --pgdata "$work/standby/data"
start_server standby "unix_socket_directories = '$work/standby'" "max_standby_streaming_delay = -1"
standby=$PGHOST
PGHOST=$primary

extension_version="SELECT extversion FROM pg_extension WHERE extname = 'luhn_ext'"
knows_short_names="SELECT luhn.luhn_valid('1234567893', 'npi')"
expect_session "the owner is no superuser, and the library is that of $release" \
    "SHOW is_superuser ==> off" "$extension_version ==> $release" \
    "SET client_min_messages = error" "$knows_short_names ==> $is_corrected"

# Clients use the extension from here until after the update. pgbench fails if any statement does.
clients=()
start_clients() {
    pgbench --no-vacuum --client 2 --time 3600 --protocol prepared --file tests/packages/traffic.sql \
        --define has_cleaning="$has_cleaning" "$@" >/dev/null &
    clients+=($!)
}
start_clients --define is_writer=true
start_clients --define is_writer=false --host "$standby"
# These connect anew for each transaction, and so load the library while it is being replaced.
start_clients --define is_writer=true --connect --client 1

# lasting_clients HOST PHASE: whether two clients that connected before the install have run the phase.
lasting_clients() {
    kill -0 "${clients[@]}" || die "a client failed in the phase '$2'"
    [[ $(sql --host "$1" -c "SELECT count(*) >= 2 FROM pg_stat_activity
        WHERE application_name = '$2' AND backend_start < '${installed_at:-infinity}'") == t ]]
}
enter_phase() {
    sql -c "UPDATE phase SET name = '$1'"
    wait_until lasting_clients "$primary" "$1"
    wait_until lasting_clients "$standby" "$1"
    passed "the writers and the standby's readers keep their connections, and work in the phase '$1'"
}
enter_phase released

installed_at=$(sql -c 'SELECT now()')
"$stage/install-files" install "$bin/pg_config" >/dev/null
# Installing many times gives the connecting client a chance to find a file missing.
for _ in {1..20}; do "$stage/install-files" install "$primary_bin/pg_config" >/dev/null; done
enter_phase installed
expect_session "new connections get the new library" "$extension_version ==> $release" "$knows_short_names ==> t"
expect_that "that library is this build" cmp "$stage/lib/$library.so" "$("$primary_bin/pg_config" --pkglibdir)/luhn_ext.so"
survives "before the update" stored
expect_session "released calls give the released answers" \
    "SELECT count(*) >= 110000 FROM answers ==> t" \
    "SELECT count(*) FROM answers WHERE answer IS DISTINCT FROM answer(call, n) ==> 0"

update="ALTER EXTENSION luhn_ext UPDATE TO '$sql_version'"
[[ $release == "$sql_version" ]] || expect_session "the owner can update it" "$update"
expect_session "the extension is up to date" "$extension_version ==> $sql_version"
enter_phase updated
cleans "with the release's own functions" stored
# This is the signal with which pgbench ends its own run.
kill -ALRM "${clients[@]}"
for client in "${clients[@]}"; do expect_that "no statement of a client failed" wait "$client"; done
survives "after the update" stored
stop_server "$standby/data"

# These are the steps of docs/upgrading.md.
corrected_rows() {
    expect_session "$1" "SET enable_seqscan = off" \
        "SELECT count(*) FROM corrected WHERE is_valid ==> $2" "SELECT count(*) FROM through_index ==> $2"
}
[[ $is_corrected == t ]] || corrected_rows "a generated column and an index still hold the uncorrected answers" 0
sql -c 'REINDEX INDEX CONCURRENTLY by_validity' -c 'UPDATE corrected SET card = card, siret = siret'
corrected_rows "REINDEX and an UPDATE correct them" 1
[[ $is_corrected == t ]] || expect_session "an UPDATE moves a row into the partition that it now belongs in" \
    "SELECT tableoid::regclass FROM parted ==> parted_invalid" \
    "UPDATE parted SET siret = siret" \
    "SELECT tableoid::regclass FROM parted ==> parted_valid"

pg_restore --exit-on-error --dbname restored "$work/stored.dump"
survives "the dump of $release, restored" restored
cleans "that dump" restored
if [[ -e $old/sql/clean_cards.sql ]]; then
    # This is the changelog's step for the two functions of clean_cards.sql.
    sql -d restored -c 'DROP VIEW cleaned' -c 'DROP TABLE tickets' -c 'DROP FUNCTION clean_ticket' -c 'SET search_path = public' \
        -f <(sed 's/support\./luhn./g; /^GRANT/d' tests/packages/tickets.sql) -v clean_text=luhn_clean_cards -v clean_json=luhn_clean_cards \
        -c 'DROP FUNCTION support.luhn_clean_text, support.luhn_clean_json'
    cleans "with luhn_clean_cards in their place" restored
fi
PGDATABASE=restored corrected_rows "a restore corrects them too" 1
for database in stored restored; do
    PGDATABASE=$database expect_session "$database: the check on a real is no stricter" \
        "SET client_min_messages = error" "INSERT INTO lenient TABLE lenient" "SELECT count(*) FROM lenient ==> 2"
done

catalog() {
    sql -d "$1" <<'SQL'
SELECT pg_describe_object(d.classid, d.objid, 0), pg_get_functiondef(p.oid), p.proowner::regrole, p.proacl,
       obj_description(p.oid, 'pg_proc'),
       ARRAY(SELECT concat(deptype, pg_describe_object(refclassid, refobjid, 0))
             FROM pg_depend WHERE (classid, objid) = (d.classid, d.objid) ORDER BY 1)
FROM pg_depend AS d JOIN pg_extension AS e ON e.oid = d.refobjid LEFT JOIN pg_proc AS p ON p.oid = d.objid
WHERE e.extname = 'luhn_ext' AND d.deptype = 'e' ORDER BY 1;
SQL
}
sql -d fresh -c 'CREATE SCHEMA luhn' -c 'CREATE EXTENSION luhn_ext SCHEMA luhn'
catalog fresh >"$work/fresh"
expect_that "the catalog lists the functions" grep -q 'luhn_normalize(text,text)' "$work/fresh"
expect_that "an updated catalog equals a fresh one" diff -u "$work/fresh" <(catalog stored)

# The new cluster has only this build's files, and one of its databases still names the release's library.
export PGUSER=postgres
stop_server "$primary/data"
copy_postgres_with_extension
upgrade_cluster "$primary_bin"
survives "pg_upgrade of an updated database" stored
cleans "after pg_upgrade" stored
survives "pg_upgrade of a database at $release" not_updated
PGDATABASE=not_updated expect_session "which can be updated afterwards" \
    "$extension_version ==> $release" "SET client_min_messages = warning" "$update" "$knows_short_names ==> t"
