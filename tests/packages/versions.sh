#!/usr/bin/env bash
# The SQL tests, the search, cleaning, its guide and the upgrades of portable.sql on every supported major version, but for the chosen one.
source "$(dirname "$0")/../support/majors.sh"

choose_postgres
mapfile -t others < <(sed -n 's/^pg\([0-9]*\) = .*/\1/p' Cargo.toml | grep -vx "$major")
expect_that "there are other versions to test: ${others[*]}" test "${#others[@]}" -gt 0
for each in "${others[@]}"; do
    choose_major "$each"
    PG_CONFIG=$pg_config tests/functions/sql.sh
    PG_CONFIG=$pg_config tests/recipes/recipes.sh
    PG_CONFIG=$pg_config tests/recipes/replacing.sh
    PG_CONFIG=$pg_config tests/search/search.sh
    PG_CONFIG=$pg_config tests/search/search_ddl.sh
    PG_CONFIG=$pg_config tests/hosted/hosted_upgrade.sh
    PG_CONFIG=$pg_config tests/guide/guide.sh
    if ((each < 19)); then
        PG_CONFIG=$pg_config tests/cards/cleaning.sh
        continue
    fi

    # This version has another list of encodings, and is built with another pgrx.
    PG_CONFIG=$pg_config tests/functions/encodings.sh
    copy_postgres
    PG_CONFIG=$bin/pg_config make --no-print-directory install package
    start_server installed
    expect_session "make install gives a working extension on 19" \
        'CREATE EXTENSION luhn_ext' 'SELECT luhn_append(374) ==> 3749'
    expect_match "make package names that version's pgrx in its notices" '==== pgrx v0\.19' \
        "$(tar --extract --to-stdout --wildcards --file "$target/package/luhn_ext-$version-pg19-"*.tar.gz '*/LICENSE')"
done
