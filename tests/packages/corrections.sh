#!/usr/bin/env bash
# The steps "After a corrected answer" of docs/upgrading.md, on rows that only 0.4.2 accepted.
source "$(dirname "$0")/../support/earlier_build.sh"

build_earlier_release 0.4.2
copy_postgres_with_release
start_server main client_min_messages=error
createdb corrected
export PGDATABASE=corrected
sql <<'SQL'
CREATE EXTENSION luhn_ext;
CREATE DOMAIN card_number AS text CHECK (luhn_valid(VALUE, 'card'));
CREATE DOMAIN person_number AS text CHECK (luhn_valid_as(VALUE, 'se_personnummer'));
CREATE TABLE people (id integer, se text CHECK (luhn_valid_as(se, 'se_personnummer')), npi text CHECK (luhn_valid(npi, 'npi')))
PARTITION BY RANGE (id);
CREATE TABLE all_people PARTITION OF people DEFAULT;
CREATE TABLE payments (id integer, card card_number, payer person_number);
INSERT INTO people VALUES (1, '19000000-0000', '1234567893'), (2, '20000000-0000', NULL), (3, '991332-1239', 'nn'), (4, '991332-1239', NULL);
INSERT INTO payments VALUES (1, 'cc', '991332-1239'), (2, '4111111111111111', '19000000-0000'), (3, '4111111111111111', NULL);

CREATE TABLE typed (n text, g boolean GENERATED ALWAYS AS (luhn_valid(n, 'card')) STORED);
CREATE INDEX i ON typed (n) WHERE NOT luhn_valid(n, 'card');
INSERT INTO typed VALUES ('cc'), ('4111111111111111');
SQL
pg_dump --format custom --file "$work/old.dump"
# This one also shows the way for a plain dump, which is to restore it under the earlier package.
createdb kept
pg_dump | sql -d kept &>/dev/null
contents() { sql -d "$1" -c 'TABLE people ORDER BY id' -c 'TABLE payments ORDER BY id'; }
stored=$(contents corrected)
# counts CARD_NUMBER PERSON_NUMBER NPI SE: what the query must print for those four constraints.
counts() {
    printf '%s|%s\n' 'domain public.card_number|card_number_check' "$1" 'domain public.person_number|person_number_check' "$2" \
        'table public.people|people_npi_check' "$3" 'table public.people|people_se_check' "$4"
}
none=$(counts '0|' '0|' '0|' '0|')
planted=$(counts '1|public.payments' '1|public.payments' '1|public.people' '2|public.people')
expect "under 0.4.2, no row breaks a constraint" "$none" "$(sql -f sql/count_rejected.sql)"

# Each command from here on has a new connection, as step 1 asks.
"$stage/install-files" install "$bin/pg_config" >/dev/null
createdb naive
expect_match "without the steps, the old dump no longer restores" 'violates check constraint' \
    "$(pg_restore --exit-on-error -d naive "$work/old.dump" 2>&1)"

# step TEXT: prints that block of the page, with each line repeated for the database's other two constraints.
step() {
    block upgrading "$1" | sed -E -e '/^(ALTER TABLE|UPDATE) people/ { p; s/se_personnummer/npi/; s/([ _(])se([ _,])/\1npi\2/g; s/valid_as/valid/; s/19000000-0000/nn/ }' \
        -e "/^(ALTER DOMAIN|UPDATE payments)/ { p; s/card_number/person_number/g; s/'card'/'se_personnummer'/; s/card/payer/g; s/'cc'/'19000000-0000'/ }"
}
in_shell() { env --chdir "$work" sh -ec "$(step "$1")"; }
# refresh USE: runs the statement that the table of step 4 gives.
refresh() { refresh_statement "$1" | sed "s/UPDATE t /UPDATE typed /; s/FROM e$/FROM luhn_valid(n, 'card')/" | sql; }
# has_answers WHAT COUNT
has_answers() {
    expect_session "$1" 'SET enable_seqscan = off' \
        "SELECT count(*) FROM typed WHERE NOT g ==> $2" "SELECT count(*) FROM typed WHERE NOT luhn_valid(n, 'card') ==> $2"
}
# is_whole WHAT DATABASE ROWS
is_whole() {
    createdb "again_$2"
    pg_dump --format custom "$2" | pg_restore --exit-on-error -d "again_$2"
    expect "$1: no row is lost, also in a new dump" "$3"$'\n'"$3" "$(contents "$2" && contents "again_$2")"
    PGDATABASE=again_$2 expect_session "$1: each constraint rejects a new bad value" \
        "INSERT INTO people (se) VALUES ('19000000-0000') ==> ERROR 23514" "INSERT INTO people (npi) VALUES ('nn') ==> ERROR 23514" \
        "INSERT INTO payments (card) VALUES ('cc') ==> ERROR 23514" "INSERT INTO payments (payer) VALUES ('19000000-0000') ==> ERROR 23514"
}

in_shell 'cat >drop_checks.sql'
for PGDATABASE in corrected kept; do
    expect "$PGDATABASE: step 2 counts the planted rows" "$planted" "$(count_rejected)"
    if [[ $PGDATABASE == corrected ]]; then
        expect "step 3 shows the rows that were counted, under a validated CHECK on a partitioned table" \
            "$(lines {19,20}000000-0000)" "$(step 'AS judged' | sql | cut -d '|' -f 2)"
        step 'UPDATE people' | sql
        left=$none rows=$(sed -E 's/(19|20)000000-0000|cc|nn//g' <<<"$stored")
    else
        mv "$work"/add_checks.{sql,away}
        expect_match "without its second file, step 3 fails" 'add_checks.sql: No such file' "$(failure_of in_shell '-c COMMIT')"
        expect "and drops no constraint" "$planted" "$(count_rejected)"
        mv "$work"/add_checks.{away,sql}
        in_shell '-c COMMIT'
        left=$planted rows=$stored
        expect_session "a row that is kept can be updated under a domain, but not under a table's CHECK" \
            'UPDATE payments SET id = id' 'UPDATE people SET id = id ==> ERROR 23514'
    fi
    has_answers "$PGDATABASE: the index and the generated column still hold the old answer" 0
    refresh 'An index'
    refresh 'A stored generated column'
    has_answers "$PGDATABASE: step 4 refreshes them" 1
    expect "$PGDATABASE: step 5 counts only the rows that were kept" "$left" "$(count_rejected)"
    is_whole "$PGDATABASE" "$PGDATABASE" "$rows"
done

expect "the old dump restores in sections" Restored "$(in_shell 'echo Restored')"
is_whole "the old dump" restored "$stored"
PGDATABASE=restored has_answers "its index and its generated column have the new answer" 1
