#!/usr/bin/env bash
# The changelog's upgrade steps for the rule for cards, on rows that an earlier release judged otherwise.
# With no argument this runs once from 0.4.3, and once from 0.5.0.
source "$(dirname "$0")/../support/earlier_build.sh"

if (($# == 0)); then
    for each in 0.4.3 0.5.0; do tests/packages/card_corrections.sh "$each"; done
    exit
fi
build_earlier_release "$1"
copy_postgres_with_release
start_server main client_min_messages=error
createdb shop
export PGDATABASE=shop
# Each of $unseen is a text that the release's CHECK accepts, and what it must be in the end.
# Each of $destroyed is a text with no card, and what the release makes of it.
unseen=('?search=%254111111111111111%25|?search=%25[****1111]%25' 'thanks|thanks')
lists=('P0000_2560_3072_3072_3584.png' $'2560\t3072\t3072\t3584\t4096')
if [[ $1 == 0.4.3 ]]; then
    unseen+=(
        'card=4111+1111+1111+1111|card=[****1111]' 'charge-4111-1111-1111-1111-failed|charge-[****1111]-failed'
        'visa_4111_1111_1111_1111.pdf|visa_[****1111].pdf' 'ID12 4111 1111 1111 1111|ID12 [****1111]'
        'SA90 4111 1111 1111 1111 0000،|SA90 4111 1111 1111 1111 0000،' "${lists[0]}|${lists[0]}" "${lists[1]}|${lists[1]}"
    )
    destroyed=('DK6400000000000045|DK[****0045]')
    left_for_step_3=3 with_card='1 3 4 5 6' thought_to_have_card=10
else
    destroyed=("${lists[0]}|P0000_[****3584].png" "${lists[1]}|"$'[****3584]\t4096')
    left_for_step_3=1 with_card=1 thought_to_have_card='3 4'
fi
sql <<'SQL'
CREATE EXTENSION luhn_ext;
CREATE TABLE tickets (id serial, body text CONSTRAINT no_card CHECK (NOT luhn_has_card(body)));
CREATE TABLE inbox (id serial, body text, shown text GENERATED ALWAYS AS (luhn_redact_cards(body)) STORED);
CREATE INDEX i ON inbox (id) WHERE luhn_has_card(body);
SQL
lines "${unseen[@]%|*}" | sql -c '\copy tickets (body) FROM pstdin (FORMAT csv)'
lines "${unseen[@]%|*}" "${destroyed[@]%|*}" | sql -c '\copy inbox (body) FROM pstdin (FORMAT csv)'
pg_dump --format custom --file "$work/old.dump"
cleaning() { grep -ozP "UPDATE tickets SET body = luhn_clean_cards\(body$1[^;]*;" CHANGELOG.md | tr -d '\0' | sql; }
# has_answers WHAT SHOWN IDS: the generated column, and the rows that the index finds.
has_answers() {
    expect "$1" "$2"$'\n'"$3" "$(sql -c 'SELECT shown FROM inbox ORDER BY id' -c 'SET enable_seqscan = off' \
        -c "SELECT string_agg(id::text, ' ' ORDER BY id) FROM inbox WHERE luhn_has_card(body)")"
}
refreshed=("$(lines "${unseen[@]#*|}" "${destroyed[@]%|*}")" "$with_card")

cleaning ,
if [[ $1 == 0.5.0 ]]; then
    sql -c "CREATE TABLE notes AS SELECT '${unseen[0]%|*}' AS body"
    clean_notes() { psql -XqAt -v relation=public.notes -v field=body -v apply=yes -f "$1"; }
    expect_match "today's script refuses the earlier library" 'library of luhn_ext is from before' "$(failure_of clean_notes sql/clean_column.sql)"
    clean_notes "$old/sql/clean_column.sql" &>/dev/null
fi
"$stage/install-files" install "$bin/pg_config" >/dev/null
expect "the cleaning before the install leaves a few rows" "table public.tickets|no_card|$left_for_step_3|public.tickets" "$(count_rejected)"
cleaning '\)'
expect "the cleaning after it leaves none" 'table public.tickets|no_card|0|' "$(count_rejected)"
expect "no row, no IBAN and no list is lost" "$(lines "${unseen[@]#*|}")" "$(sql -c 'SELECT body FROM tickets ORDER BY id')"

has_answers "the generated column and the index still hold the old answers" "$(lines "${unseen[@]%|*}" "${destroyed[@]#*|}")" "$thought_to_have_card"
refresh_statement 'An index' | sql
refresh_statement 'A stored generated column' | sed 's/t SET n = n WHERE g/inbox SET body = body WHERE shown/; s/FROM e$/FROM luhn_redact_cards(body)/' | sql
has_answers "the steps after a corrected answer refresh them" "${refreshed[@]}"

createdb again
pg_dump --format custom | pg_restore --exit-on-error -d again
PGDATABASE=again has_answers "a new dump restores" "${refreshed[@]}"
expect "with every ticket" "$(sql -c 'TABLE tickets')" "$(sql -d again -c 'TABLE tickets')"

echo 'ALTER TABLE tickets DROP CONSTRAINT no_card' >"$work/drop_checks.sql"
echo 'ALTER TABLE tickets ADD CONSTRAINT no_card CHECK (NOT public.luhn_has_card(body)) NOT VALID' >"$work/add_checks.sql"
expect "the old dump restores in sections" Restored "$(env --chdir "$work" sh -ec "$(block upgrading 'echo Restored')")"
PGDATABASE=restored has_answers "with the new answers" "${refreshed[@]}"
expect "and with every ticket" "$(lines "${unseen[@]%|*}")" "$(sql -d restored -c 'SELECT body FROM tickets ORDER BY id')"

if [[ $1 == 0.5.0 ]]; then
    marked=${unseen[0]#*|}
    write="INSERT INTO notes VALUES ('${unseen[0]%|*}'), ('${lists[0]}') RETURNING body ==> $marked ${lists[0]}"
    triggers="SELECT count(*), bool_and(prosrc ~ 'OLD') FROM pg_trigger JOIN pg_proc ON pg_proc.oid = tgfoid WHERE tgrelid = 'notes'::regclass"
    expect_session "the release's trigger goes on working, by the corrected rule" "$write" "$triggers ==> 1|f"
    clean_notes sql/clean_column.sql &>/dev/null
    expect_session "a second run replaces it, and cleans the stored row" "$write" "$triggers ==> 1|t" \
        "SELECT DISTINCT body FROM notes ORDER BY 1 ==> $marked ${lists[0]}"
fi
expect "no step has logged a card" 0 "$(as_server grep -c 4111 "$PGHOST/log")"
