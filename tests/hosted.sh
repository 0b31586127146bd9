#!/usr/bin/env bash
# sql/portable.sql in a database that is in use: dumps, the moves of docs/hosted.md, an install over
# its own release, grants, and the file as the script of an extension.
source "$(dirname "$0")/support/backup.sh"

choose_postgres
copy_postgres_with_extension
start_server main

# portable DATABASE [FILE]
portable() {
    sql -d "$1" -c 'SET client_min_messages = warning' -c 'CREATE SCHEMA IF NOT EXISTS luhn' -c 'SET search_path = luhn' \
        -f "${2:-sql/portable.sql}"
}
# move FROM TO ENTRIES: restores all but the ENTRIES that TO already has in another form.
move() {
    pg_dump --format custom --file "$work/move.dump" "$1"
    pg_restore --list "$work/move.dump" | grep -vE "SCHEMA - luhn |$3" >"$work/move.list"
    pg_restore --exit-on-error --use-list "$work/move.list" --dbname "$2" "$work/move.dump"
}
# hosts WHAT DATABASE LANGUAGE
hosts() {
    local lookup="SELECT serial FROM accounts WHERE luhn.luhn_append(serial) = '3749'"
    expect "$1: every row is as it was" "$hosted" "$(contents "$2")"
    expect_match "$1: the index is used" "Scan (using|on) by_number" "$(sql -d "$2" -c "EXPLAIN $lookup")"
    PGDATABASE=$2 expect_session "$1: the functions are in $3, and all that uses them works" \
        "SELECT DISTINCT lanname FROM pg_proc JOIN pg_language AS l ON l.oid = prolang WHERE proname = 'luhn_append' ==> $3" \
        "$lookup ==> 374" \
        "INSERT INTO accounts VALUES (374) ==> ERROR 23505" \
        "INSERT INTO accounts (pasted) VALUES ('3748') ==> ERROR 23514" \
        "INSERT INTO accounts (card) VALUES ('3748') ==> ERROR 23514" \
        BEGIN "INSERT INTO accounts VALUES (7992739871) RETURNING number ==> 79927398713" ROLLBACK
}

for database in hosted hosted_again native hosted_back released as_extension from_native; do createdb "$database"; done
portable hosted
sql -d hosted -f tests/support/hosted.sql
hosted=$(contents hosted)
pg_dump hosted | sql -d hosted_again >/dev/null
hosts "a dump with the portable functions" hosted_again sql
sql -d native -c 'CREATE SCHEMA luhn' -c 'CREATE EXTENSION luhn_ext SCHEMA luhn'
move hosted native 'FUNCTION \S+ luhn_(check_digit|append|valid|portable_\w+)\('
hosts "the move to the extension" native c
portable hosted_back
move native hosted_back 'EXTENSION (- )?luhn_ext'
hosts "the move back" hosted_back sql

# Here the role app has the grants that 0.2.0 needed, and PUBLIC has none.
need git git has git
git show 21a2732:sql/portable.sql >"$work/released.sql"
sql -d released -c 'ALTER DEFAULT PRIVILEGES REVOKE EXECUTE ON FUNCTIONS FROM PUBLIC' -c 'CREATE ROLE app' -c 'CREATE ROLE other'
portable released "$work/released.sql"
sql -d released -f tests/support/hosted.sql -c 'GRANT USAGE ON SCHEMA luhn TO app, other' \
    -c 'GRANT EXECUTE ON ALL FUNCTIONS IN SCHEMA luhn TO app'
portable released
hosts "the file over its own 0.2.0" released sql
PGDATABASE=released expect_session "a role keeps what it was granted, and no other role gains it" \
    "SET ROLE app" "SELECT luhn.luhn_valid(n) AND luhn.luhn_valid(n::real) FROM unnest('{18}'::text[]) AS n ==> t" \
    "SET ROLE other" "SELECT luhn.luhn_valid(18::real) ==> ERROR 42501"
((major < 14)) || PGDATABASE=released expect_session "the functions follow their schema to a new name" \
    "ALTER SCHEMA luhn RENAME TO renamed" "SELECT renamed.luhn_append(' 37-4') ==> 3749"

# pg_tle runs the file as the script of an extension that is plain SQL. So does this installation.
pg_dump --format custom --file "$work/native.dump" native
scripts/install-files uninstall "$bin/pg_config" >/dev/null
extension=$("$bin/pg_config" --sharedir)/extension
install -m 644 sql/portable.sql "$extension/luhn_ext--$version.sql"
install -m 644 /dev/stdin "$extension/luhn_ext.control" <<<"default_version = '$version'"$'\n'"superuser = false"
sql -d as_extension -c 'CREATE SCHEMA luhn' -c 'CREATE EXTENSION luhn_ext SCHEMA luhn' -f tests/support/hosted.sql
hosts "the file as an extension" as_extension sql
PGDATABASE=as_extension expect_session "that extension owns all its functions" \
    'DROP TABLE accounts, longest' 'DROP DOMAIN card' 'DROP EXTENSION luhn_ext' \
    "SELECT count(*) FROM pg_proc WHERE pronamespace = 'luhn'::regnamespace ==> 0"
pg_restore --exit-on-error --dbname from_native "$work/native.dump"
hosts "a dump of the native extension, restored unedited" from_native sql
PGDATABASE=hosted expect_session "such an extension cannot adopt a pasted copy" \
    'CREATE EXTENSION luhn_ext SCHEMA luhn ==> ERROR 55000'
