#!/usr/bin/env bash
# Stored rows and the objects that guard them survive a dump, a change of encoding or schema, and pg_upgrade.
source "$(dirname "$0")/support/backup.sh"

create() {
    sql -c "CREATE DATABASE $1 TEMPLATE template0 ENCODING '$2'"
    sql -d "$1" -f tests/support/backup.sql
}

serve_extension main
create utf8 UTF8
remember utf8

create latin1 LATIN1
for source in utf8 latin1; do
    env -u PGCLIENTENCODING pg_dump --format directory --jobs 2 --file "$work/$source.dump" "$source"
    createdb "from_$source"
    pg_restore --exit-on-error --jobs 2 --dbname "from_$source" "$work/$source.dump"
    survives "a parallel restore from $source into UTF8" "from_$source"
done

sql -d utf8 -c 'CREATE SCHEMA moved' -c 'ALTER EXTENSION luhn_ext SET SCHEMA moved' -c 'DROP SCHEMA luhn'
survives "SET SCHEMA" utf8 moved
createdb from_moved
pg_dump utf8 | sql -d from_moved >/dev/null
survives "a plain dump after SET SCHEMA" from_moved moved

# The portable functions, and the moves of docs/hosted.md: to the extension and back again.
portable() { sql -d "$1" -c 'CREATE SCHEMA luhn' -c 'SET search_path = luhn' -f sql/portable.sql; }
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
for database in hosted hosted_again native hosted_back; do createdb "$database"; done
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

choose_major 16
copy_postgres_with_extension
old_bin=$bin
create_server old --data-checksums
start_server old
create upgraded UTF8
stop_server "$work/old/data"
choose_major 18
copy_postgres_with_extension
upgrade_cluster "$old_bin"
survives "pg_upgrade from 16 to 18" upgraded
