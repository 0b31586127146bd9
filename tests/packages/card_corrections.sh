#!/usr/bin/env bash
# The changelog's upgrade steps for 0.5.0, on rows in which 0.4.3 saw no card.
source "$(dirname "$0")/../support/earlier_build.sh"

build_earlier_release 0.4.3
copy_postgres_with_release
start_server main client_min_messages=error
createdb shop
export PGDATABASE=shop
# Each is a stored text, and what it must be in the end.
texts=(
    'card=4111+1111+1111+1111|card=[****1111]' 'charge-4111-1111-1111-1111-failed|charge-[****1111]-failed'
    'visa_4111_1111_1111_1111.pdf|visa_[****1111].pdf' 'ID12 4111 1111 1111 1111|ID12 [****1111]'
    'SA90 4111 1111 1111 1111 0000،|SA90 4111 1111 1111 1111 0000،' 'thanks|thanks'
)
sql <<'SQL'
CREATE EXTENSION luhn_ext;
CREATE TABLE tickets (id serial, body text CONSTRAINT no_card CHECK (NOT luhn_has_card(body)));
CREATE TABLE inbox (id serial, body text, shown text GENERATED ALWAYS AS (luhn_redact_cards(body)) STORED);
CREATE INDEX i ON inbox (id) WHERE luhn_has_card(body);
SQL
lines "${texts[@]%|*}" | sql -c '\copy tickets (body) FROM pstdin'
lines "${texts[@]%|*}" DK6400000000000045 | sql -c '\copy inbox (body) FROM pstdin'
pg_dump --format custom --file "$work/old.dump"
cleaning() { grep -P "^ +UPDATE tickets SET body = luhn_clean_cards\(body$1" CHANGELOG.md | sql; }
# has_answers WHAT SHOWN IDS: the generated column, and the rows that the index finds.
has_answers() {
    expect "$1" "$2"$'\n'"$3" "$(sql -c 'SELECT shown FROM inbox ORDER BY id' -c 'SET enable_seqscan = off' \
        -c "SELECT string_agg(id::text, ' ' ORDER BY id) FROM inbox WHERE luhn_has_card(body)")"
}
refreshed=("$(lines "${texts[@]#*|}" DK6400000000000045)" '1 2 3 4')

cleaning ,
"$stage/install-files" install "$bin/pg_config" >/dev/null
expect "the cleaning before the install leaves two rows" 'table public.tickets|no_card|2|public.tickets' "$(count_rejected)"
cleaning '\)'
expect "the cleaning after it leaves none" 'table public.tickets|no_card|0|' "$(count_rejected)"
expect "no row and no IBAN is lost" "$(lines "${texts[@]#*|}")" "$(sql -c 'SELECT body FROM tickets ORDER BY id')"

has_answers "the generated column and the index still hold the old answers" "$(lines "${texts[@]%|*}" 'DK[****0045]')" 7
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
expect "and with every ticket" "$(lines "${texts[@]%|*}")" "$(sql -d restored -c 'SELECT body FROM tickets ORDER BY id')"
expect "no step has logged a card" 0 "$(as_server grep -c 4111 "$PGHOST/log")"
