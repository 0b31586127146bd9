#!/usr/bin/env bash
# Everything that is checked in SQL, against the release build on one PostgreSQL.
source "$(dirname "$0")/../support/lib.sh"

choose_postgres
copy_postgres_with_extension
start_server main

say "Running pg_regress"
PG_CONFIG=$bin/pg_config tests/regress/run

say "Searching encoded text for cards"
need_python
PGDATABASE=regress_luhn_ext python3 tests/cards/carriers.py

say "Cleaning generated text and JSON"
PGDATABASE=regress_luhn_ext python3 tests/cards/cleaning.py
PGDATABASE=regress_luhn_ext python3 tests/search/search_clean.py

say "Running the examples in the docs"
python3 tests/recipes/docs.py README.md docs/*.md
PGDATABASE=docs_recipes expect_session "the recipes that print nothing make valid numbers: of every kind, from a sequence, in a column, and as codes" \
    "SELECT count(DISTINCT (kind, number)) = 1000 * count(DISTINCT kind) AND bool_and(luhn_valid_as(number, kind))
     FROM luhn_kinds() LEFT JOIN test_numbers USING (kind) ==> t" \
    "INSERT INTO accounts DEFAULT VALUES RETURNING number ==> 4000000000000010" \
    "INSERT INTO tickets VALUES (374) RETURNING number ==> 3749" \
    "SELECT count(*), min(length(code)) FROM gift_codes ==> 1000|16"
PGDATABASE=docs_recipes expect_session "the recipes' numbers look like cards, but not with the lengths and starts that the page calls safe" \
    "SELECT bool_and(luhn_clean_cards(number) <> number) FROM coupons ==> t" \
    "SELECT count(*), count(*) FILTER (WHERE luhn_clean_cards(spelled) <> spelled)
     FROM (VALUES ('1', 16), ('7', 16), ('4', 13), ('37', 13)) AS safe(prefix, total_length), generate_series(1, 1000) AS g,
          luhn_make(prefix, g * 387420489::bigint % 10000000000, total_length) AS number,
          unnest(ARRAY[number, regexp_replace(number, '....', '\& ', 'g')]) AS spelled ==> 8000|0"
for marker in 'not-run: a typo' run; do
    printf '%s\n' "<!-- $marker -->" $'```sql\nSELECT;\n```' >"$work/marked.md"
    expect_match "the marker '$marker' before SQL fails the docs' test" 'unknown or misplaced marker.failed' \
        "$(python3 tests/recipes/docs.py "$work/marked.md" || echo failed)"
done
