#!/usr/bin/env bash
# Every non-ASCII character of every server encoding gets the answer that it gets in UTF8.
source "$(dirname "$0")/../support/lib.sh"

# Parallel workers cannot start in a MULE_INTERNAL database.
serve_extension main max_parallel_workers_per_gather=0
answers="CREATE FUNCTION answers(c text) RETURNS text LANGUAGE sql AS \$\$
    SELECT concat(luhn_explain('5' || c || '9'), luhn_explain(c || '59'), luhn_explain('5' || c || 'x'), luhn_explain(c || c),
                  luhn_find_cards(c || '4111' || c || '1111 1111 1111' || c, 'plain'),
                  luhn_find_cards('620550' || c || '0000000000004'), luhn_has_card(c || 'DK6400000000000045' || c),
                  luhn_find_cards(c || '+4111' || c || '1111+1111+1111', 'wide'),
                  luhn_find_cards('4111+1111+1111+11' || c || '1', 'wide'))
\$\$"
sql -c "$answers" -f tests/functions/characters.sql

encodings=$(sql -c 'SELECT DISTINCT encoding FROM characters ORDER BY 1')
# PostgreSQL 19 has no MULE_INTERNAL.
expect "all server encodings but UTF8 itself are covered" $((major < 19 ? 34 : 33)) "$(wc -l <<<"$encodings")"
for encoding in $encodings; do
    sql -c "CREATE DATABASE \"$encoding\" TEMPLATE template0 ENCODING '$encoding'"
    expect "$encoding has no character that reads differently" "" "$(
        sql -c "COPY (SELECT bytes, answers(meaning) FROM characters WHERE encoding = '$encoding') TO STDOUT" |
            PGCLIENTENCODING=SQL_ASCII sql -d "$encoding" -c 'CREATE EXTENSION luhn_ext' -c "$answers" \
                -c 'CREATE TABLE characters (bytes bytea, expected text)' -c 'COPY characters FROM STDIN' \
                -c "SELECT bytes FROM characters WHERE answers(convert_from(bytes, '$encoding')) <> expected" \
                -c "SELECT 'no characters' FROM characters HAVING count(*) < 128" 2>&1
    )"
done
