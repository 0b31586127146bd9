#!/usr/bin/env bash
# The steps of docs/cards-in-text.md on a shop's database, and sql/clean_column.sql on what could make it go wrong.
source "$(dirname "$0")/../support/lib.sh"

# From 19 on, the server would log each wait for a lock.
serve_extension main autovacuum_naptime=1 log_lock_waits=off
need_python
sql -c 'CREATE ROLE owner LOGIN' -c 'CREATE ROLE heir LOGIN' -c 'CREATE ROLE admin LOGIN BYPASSRLS IN ROLE owner, heir' \
    -c 'CREATE ROLE writers' -c 'CREATE ROLE app LOGIN IN ROLE writers'
for name in guide refusals faults locks usable; do
    createdb --owner owner "$name"
    # No writer may use the extension's schema.
    sql -d "$name" -U owner -c 'CREATE SCHEMA luhn' -c 'CREATE EXTENSION luhn_ext SCHEMA luhn' \
        -c 'CREATE SCHEMA support' -c 'GRANT USAGE ON SCHEMA support TO writers'
    PGDATABASE=$name PGUSER=owner python3 "tests/guide/$name.py"
done
as_server cat "$PGHOST/log" >"$work/log"
expect_that "the log has the cancel of the script" grep -q 'ERROR:  cancelled, so rows may be left' "$work/log"
expect "but no deadlock, and no card" "" "$(grep -E 'deadlock detected|([0-9]{4}[ +-]?){3}[0-9]{4}' "$work/log")"
