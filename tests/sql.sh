#!/usr/bin/env bash
# Everything that is checked in SQL, against the release build on one PostgreSQL.
source "$(dirname "$0")/support/lib.sh"

choose_postgres
copy_postgres_with_extension
start_server main

say "Running pg_regress"
PG_CONFIG=$bin/pg_config tests/regress/run

say "Searching encoded text for cards"
need_python
PGDATABASE=regress_luhn_ext python3 tests/carriers.py

say "Cleaning generated text and JSON"
PGDATABASE=regress_luhn_ext python3 tests/cleaning.py
PGDATABASE=regress_luhn_ext python3 tests/search_clean.py

say "Running the examples in the docs"
python3 tests/docs.py README.md docs/*.md
for marker in 'not-run: a typo' run; do
    printf '%s\n' "<!-- $marker -->" $'```sql\nSELECT;\n```' >"$work/marked.md"
    expect_match "the marker '$marker' before SQL fails the docs' test" 'unknown or misplaced marker.failed' \
        "$(python3 tests/docs.py "$work/marked.md" || echo failed)"
done
