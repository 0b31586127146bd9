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
