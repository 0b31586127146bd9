#!/usr/bin/env bash
# luhn_clean_cards beyond one database: every encoding, and a dump.
source "$(dirname "$0")/../support/lib.sh"

serve_extension main

for encoding in UTF8 LATIN1 EUC_JP SQL_ASCII; do
    createdb --template template0 --encoding "$encoding" "in_$encoding"
    createdb --template template0 --encoding "$encoding" "restored_$encoding"
    sql -d "in_$encoding" -c 'CREATE SCHEMA luhn' -c 'CREATE EXTENSION luhn_ext SCHEMA luhn' \
        -c "CREATE TABLE public.notes (body text CHECK (body = luhn.luhn_clean_cards(body)))" -c "INSERT INTO public.notes VALUES ('é DK6400000000000045')"
    pg_dump "in_$encoding" | sql -d "restored_$encoding" >/dev/null
    PGDATABASE=restored_$encoding expect_session "$encoding: after a restore, it works under an empty search_path" \
        "SET search_path = ''" "TABLE public.notes ==> é DK6400000000000045" \
        "SELECT luhn.luhn_clean_cards('é DK6400000000000045 é 4111111111111111 é N4111111111111111', 'N[0-9]+') ==> é DK6400000000000045 é [****1111] é N4111111111111111" \
        "SELECT luhn.luhn_clean_cards(to_jsonb('[\"\\u00e9 \\u0436\", 4111111111111111]'::text)) #>> '{}' ==> [\"\\u00e9 \\u0436\", \"[****1111]\"]" \
        "SELECT luhn.luhn_clean_cards('{\"r\\u00e9f\": 36000000000008, \"ref\": 36000000000008}'::json, '\"réf\": [0-9]+') ==> {\"r\\u00e9f\": 36000000000008, \"ref\": \"[****0008]\"}"
done

# An encoding may have these characters in one byte, in several, or not at all.
encodings=$(sql -c "SELECT name FROM generate_series(0, 34) AS n, pg_encoding_to_char(n) AS name WHERE name <> ''")
for encoding in $encodings; do
    createdb --template template0 --encoding "$encoding" "each_$encoding"
    PGDATABASE=each_$encoding PGCLIENTENCODING=SQL_ASCII expect_session "$encoding: escapes are read, and keep finds its place" \
        'CREATE EXTENSION luhn_ext' \
        "SELECT luhn_clean_cards('\"\\u3042\\u4e00\\u00e9\\ud83d\\ude00 N4111111111111111 4111\\u00a01111\\u30001111\\u20131111\"'::json, 'N[0-9]+') ==> \"\\u3042\\u4e00\\u00e9\\ud83d\\ude00 N4111111111111111 [****1111]\""
done

# Only ICU makes a nondeterministic collation, and not every test server has it.
expect_session "a nondeterministic collation works" "CREATE COLLATION loose (locale = 'C.utf8')" \
    "UPDATE pg_collation SET collisdeterministic = false WHERE collname = 'loose'" \
    "CREATE TABLE collated AS SELECT 'a=1 4111111111111111' COLLATE loose AS body, 'x' COLLATE loose AS keep" \
    "SELECT luhn_clean_cards(body, keep), luhn_clean_cards(to_jsonb(body), keep) FROM collated ==> a=1 [****1111]|\"a=1 [****1111]\""

expect_session "keep may change from row to row, and may be stored compressed" \
    "CREATE TABLE patterns AS SELECT * FROM (VALUES (1, 'A[0-9]+'), (2, NULL), (3, repeat('(?#x)', 9000) || 'A[0-9]+'), (4, 'B[0-9]+')) AS v(id, keep)" \
    "SELECT string_agg(luhn_clean_cards('A4111111111111111', keep), ' ' ORDER BY id) FROM patterns ==> A4111111111111111 A[****1111] A4111111111111111 A[****1111]" \
    "SELECT luhn_clean_cards('no card', keep) FROM unnest('{a,a,(}'::text[]) AS keep ==> ERROR 2201B"
