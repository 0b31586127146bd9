#!/usr/bin/env bash
# The SQL tests on every supported major version, but for the one that `make test` runs them on.
source "$(dirname "$0")/support/lib.sh"

choose_postgres
mapfile -t others < <(sed -n 's/^pg\([0-9]*\) = .*/\1/p' Cargo.toml | grep -vx "$major")
for each in "${others[@]}"; do
    choose_major "$each"
    PG_CONFIG=$pg_config tests/sql.sh
done
