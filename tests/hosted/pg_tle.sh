#!/usr/bin/env bash
# The pg_tle steps of docs/hosted.md as they are printed, run by an owner who is no superuser, with a dump and a
# restore after each. The server "hosted" has a stand-in for pg_tle, and the server "native" has only the extension.
source "$(dirname "$0")/../support/hosted.sh"

choose_postgres
copy_postgres_with_extension
start_server native client_min_messages=warning
native=$PGHOST installed=$bin
copy_postgres
provide_pg_tle
start_server hosted client_min_messages=warning
for host in "$native" "$PGHOST"; do sql --host "$host" -c 'CREATE ROLE owner LOGIN CREATEDB'; done
export PGUSER=owner
mkdir "$work/elsewhere"

# step N DATABASE [FOLDER]: pastes the Nth block into psql, with none of our options.
step() { recipe 'As an extension' "$1" | env --chdir "${3:-$root}" psql -Xq -o /dev/null -d "$2"; }
with_pg_tle() { createdb "$1" && PGUSER=postgres step 1 "$1"; }
scripts() { sql -d "$1" -c "SELECT string_agg(proname, ' ' ORDER BY proname) FROM pg_proc WHERE proname ~ '[.](control|sql)$'"; }
# restores WHAT DATABASE: the database is whole, and so is a restored dump of it.
restores() {
    hosts "$1" "$2" sql
    createdb "$2_restored"
    pg_dump --format custom "$2" | pg_restore --username postgres --exit-on-error --dbname "$2_restored"
    hosts "$1, restored" "$2_restored" sql
}
# refuses_without_file WHAT N DATABASE
refuses_without_file() {
    local before
    before=$(scripts "$3")
    step "$2" "$3" "$work/elsewhere" 2>"$work/refusal" && die "$1 passed without portable.sql"
    expect_match "$1 refuses where there is no portable.sql" '"ext" is a required argument' "$(<"$work/refusal")"
    expect "and registers nothing" "$before" "$(scripts "$3")"
}
# to_native DIRECTION FROM TO: a move with also=pg_tle, to the server that lacks it.
to_native() { move "$1" "$2" "$3" "s/ also=$/ also=pg_tle/; s|^createdb|export PGHOST=$native \&\& &|"; }

schema=public
with_pg_tle fresh
refuses_without_file "the install" 2 fresh
step 2 fresh
fill fresh
restores "the install" fresh
with_pg_tle from_package
PATH=$installed:$PATH step 2 from_package "$work/elsewhere"
PGDATABASE=from_package expect_session "outside a checkout, the install takes the installed file" 'SELECT luhn_append(374) ==> 3749'

find_releases sql/portable.sql
# The first of those could not be the script of an extension.
for release in "${releases[@]:1}"; do
    database=from_${release//./_}
    with_pg_tle "$database"
    sql -d "$database" -o /dev/null -v script="$(<"$(released "$release" sql/portable.sql)")" \
        <<<"SELECT pgtle.install_extension('luhn_ext', '$release', 'Luhn check digits', :'script'); CREATE EXTENSION luhn_ext"
    fill "$database"
    refuses_without_file "the upgrade from $release" 3 "$database"
    step 3 "$database"
    expect "the extension has this version" "$version" "$(sql -d "$database" -c "SELECT extversion FROM pg_extension WHERE extname = 'luhn_ext'")"
    restores "the upgrade from $release" "$database"
done
expect_match "a plain run over an extension's functions is refused, with the reason" \
    'belong to the extension luhn_ext.*the next restore would undo' "$(portable "$database" 2>&1)"
to_native to_extension "$database" upgraded
PGHOST=$native hosts "the move of an upgraded extension to the native one" upgraded c

for schema in public luhn; do
    for old in plain with_pg_tle; do
        database=${old}_$schema
        if [[ $old == plain ]]; then createdb "$database"; else with_pg_tle "$database"; fi
        portable "$database"
        fill "$database"
        [[ $old == plain ]] || sql -d "$database" -o /dev/null -c "SELECT pgtle.install_extension('other', '1', 'x', 'SELECT')"
        with_pg_tle "tle_$database"
        move to_pg_tle "$database" "tle_$database"
        restores "the move of a pasted copy in $schema, from a database $old" "tle_$database"
    done
    expect "another extension's scripts have come along" "luhn_ext--$version.sql luhn_ext.control other--1.sql other.control" \
        "$(scripts "tle_$database")"

    for from in "$database" "tle_$database"; do
        to_native to_extension "$from" "native_$from"
        PGHOST=$native hosts "the move from $from to a server without pg_tle" "native_$from" c
        pg_dump --host "$native" --schema-only --file "$work/schema.sql" "native_$from"
        expect "nothing of pg_tle has come along" 0 "$(grep -cE 'pg_?tle' "$work/schema.sql")"
    done
    to_native back "tle_$database" "pasted_$schema"
    PGHOST=$native hosts "the move from pg_tle to a pasted copy in $schema" "pasted_$schema" sql
done

pg_dump --host "$native" --format custom --file "$work/native.dump" "native_$database"
with_pg_tle unedited
sql -d unedited -o /dev/null -v script="$(<sql/portable.sql)" <<<"SELECT pgtle.install_extension('luhn_ext', '$version', 'x', :'script')"
pg_restore --exit-on-error --dbname unedited "$work/native.dump"
hosts "a dump of the native extension, restored unedited" unedited sql
PGDATABASE=unedited expect_session "the extension owns all its functions" \
    'DROP TABLE accounts, longest' 'DROP DOMAIN card' 'DROP EXTENSION luhn_ext' \
    "SELECT count(*) FROM pg_proc WHERE pronamespace = 'luhn'::regnamespace ==> 0"
PGDATABASE=$database expect_session "it cannot adopt a pasted copy" \
    "SELECT pgtle.install_extension('luhn_ext', '$version', 'x', \$script\$$(<sql/portable.sql)\$script\$) ==> t" \
    'CREATE EXTENSION luhn_ext SCHEMA luhn ==> ERROR 55000'
