#!/usr/bin/env bash
# Stored rows and the objects that guard them survive a dump, a change of encoding or schema, and pg_upgrade.
source "$(dirname "$0")/../support/backup.sh"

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

# The function of docs/install.md, and the same without its schema.
safe=$(block install 'FUNCTION is_account')
for database in wrappers from_wrappers; do createdb "$database"; done
sql -d wrappers <<SQL
CREATE SCHEMA luhn; CREATE EXTENSION luhn_ext SCHEMA luhn; SET search_path = public, luhn;
${safe/luhn./} ALTER FUNCTION is_account RENAME TO is_account_by_path; $safe
CREATE TABLE safe (number text CHECK (is_account(number))); INSERT INTO safe VALUES ('0000003749');
CREATE TABLE unsafe (number text CHECK (is_account_by_path(number))); INSERT INTO unsafe TABLE safe;
SQL
pg_dump --format custom wrappers | pg_restore --dbname from_wrappers 2>/dev/null && die "a function with no schema was restored"
PGDATABASE=from_wrappers expect_session "a CHECK through a user's function keeps its rows only if that names the schema" \
    "SELECT count(*) FROM safe ==> 1" "SELECT count(*) FROM unsafe ==> 0"

sql -d utf8 -c 'CREATE SCHEMA moved' -c 'ALTER EXTENSION luhn_ext SET SCHEMA moved' -c 'DROP SCHEMA luhn'
survives "SET SCHEMA" utf8 moved
createdb from_moved
pg_dump utf8 | sql -d from_moved >/dev/null
survives "a plain dump after SET SCHEMA" from_moved moved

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
