#!/usr/bin/env bash
# sql/clean_cards.sql beyond one database: other encodings, a dump, and the functions that 0.3.1 gave to paste.
source "$(dirname "$0")/support/lib.sh"

choose_postgres
copy_postgres_with_extension
start_server main
need git git has git
need_python
file=$("$bin/pg_config" --sharedir)/luhn_ext/clean_cards.sql

createdb pasted
export PGDATABASE=pasted
git show 25f1991:docs/cards-in-text.md | sed -n '/^CREATE FUNCTION support\./,/^\(END \)\?\$\$;/p' |
    sql -c 'CREATE EXTENSION luhn_ext' -c 'CREATE SCHEMA support' -f - \
        -c "CREATE FUNCTION luhn_clean_text(text, text) RETURNS text LANGUAGE sql AS 'SELECT support.redact_text(\$1)'" \
        -c "CREATE FUNCTION luhn_clean_json(jsonb, text) RETURNS jsonb LANGUAGE sql AS 'SELECT support.redact_json(\$1)'"
failures=$(python3 tests/cleaning.py --cases 900 | grep '^not ok' || true)
expect_match "the functions of 0.3.1 fail the test of the rule: ${failures//$'\n'/; }" 'texts lose.*documents lose' "$failures"

sql -c 'DROP FUNCTION luhn_clean_text, luhn_clean_json' -c 'SET search_path = support' -f "$file"
expect_session "the file installs beside them, and redacts a card that they left" \
    "SELECT support.redact_text('Credit 4000000000000648') ==> Credit 4000000000000648" \
    "SELECT support.luhn_clean_text('Credit 4000000000000648') ==> Credit [****0648]"

for encoding in UTF8 LATIN1 EUC_JP SQL_ASCII; do
    createdb --template template0 --encoding "$encoding" "in_$encoding"
    createdb --template template0 --encoding "$encoding" "restored_$encoding"
    sql -d "in_$encoding" -c 'CREATE SCHEMA luhn' -c 'CREATE EXTENSION luhn_ext SCHEMA luhn' -c 'CREATE SCHEMA "Own %s"' \
        -c 'SET search_path = "Own %s"' -f "$file" \
        -c "CREATE TABLE public.notes (body text CHECK (body = luhn_clean_text(body)))" -c "INSERT INTO public.notes VALUES ('é DK6400000000000045')"
    pg_dump "in_$encoding" | sql -d "restored_$encoding" >/dev/null
    PGDATABASE=restored_$encoding expect_session "$encoding: after a restore, they work under an empty search_path" \
        "SET search_path = ''" "TABLE public.notes ==> é DK6400000000000045" \
        "SELECT \"Own %s\".luhn_clean_text('é DK6400000000000045 é 4111111111111111 é N4111111111111111', 'N[0-9]+') ==> é DK6400000000000045 é [****1111] é N4111111111111111" \
        "SELECT \"Own %s\".luhn_clean_json(to_jsonb('[\"\\u0436 4111111111111111\", \"é 4111111111111111\"]'::text)) #>> '{}' LIKE '[\"% [****1111]\", \"é [****1111]\"]' ==> t"
done

# Only ICU makes a nondeterministic collation, and not every test server has it.
expect_session "a nondeterministic collation works" "CREATE COLLATION loose (locale = 'C.utf8')" \
    "UPDATE pg_collation SET collisdeterministic = false WHERE collname = 'loose'" \
    "CREATE TABLE collated AS SELECT 'a=1 4111111111111111' COLLATE loose AS body, 'x' COLLATE loose AS keep" \
    "SELECT support.luhn_clean_text(body, keep), support.luhn_clean_json(to_jsonb(body), keep) FROM collated ==> a=1 [****1111]|\"a=1 [****1111]\""
