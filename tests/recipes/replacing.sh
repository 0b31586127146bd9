#!/usr/bin/env bash
# The steps of docs/replacing.md beside a busy writer: from a pasted function, and from portable.sql. Each ends with a restore.
source "$(dirname "$0")/../support/lib.sh"

choose_postgres
copy_postgres_with_extension
start_server main
step() { block replacing "$1"; }
uses=$(lines 'column is_valid of table accounts' 'constraint number_luhn on table accounts' 'constraint reference_luhn' 'index mistyped')

# Adds rows, and the guard against long locks.
fill() {
    sql -c "INSERT INTO accounts SELECT g, '18', '18', g FROM generate_series(3, 2000) AS g" -f tests/recipes/long_locks.sql \
        -c 'CREATE SEQUENCE ids START 10000'
}
# The writer stays connected, and calls the function by its bare name. pgbench fails if any statement does.
start_writer() {
    lines "INSERT INTO accounts (id, number, payee, typed) SELECT nextval('ids'), '18', '18', '19' WHERE luhn_valid('18'::varchar);" \
        'UPDATE accounts SET id = id WHERE id = 2;' "$@" '\sleep 2 ms' >"$work/writer.sql"
    pgbench --no-vacuum --time 3600 --protocol prepared --file "$work/writer.sql" >/dev/null &
    writer=$!
    writer_goes_on
}
has_written_since() {
    kill -0 "$writer" || die "the writer failed"
    is_true "SELECT max(id) > greatest($1, 10000) + 1 FROM accounts"
}
writer_goes_on() { wait_until has_written_since "$(sql -c 'SELECT max(id) FROM accounts')"; }
stop_writer() {
    writer_goes_on
    kill -ALRM "$writer"
    expect_that "no statement of the writer failed" wait "$writer"
}
# replace_each_use SCHEMA: step 4.
replace_each_use() {
    local each
    for each in 'DROP CONSTRAINT number_luhn' 'ALTER DOMAIN' 'CREATE INDEX CONCURRENTLY' 'DROP INDEX' 'DROP EXPRESSION'; do
        step "$each" | sed "s/public\.luhn_/$1.luhn_/" | sql
        writer_goes_on
    done
    expect "no stored row breaks a new constraint" "$(lines 'domain reference|reference_luhn|0|' 'table accounts|number_luhn|0|')" \
        "$(count_rejected | grep _luhn)"
}
# Step 3 makes temporary objects, so these repeat it. $old_functions is its first statement.
list_uses() { sql -c "$old_functions" -c "$(step 'VIEW old_uses')"; }
drop_old_functions() { sql -c "$old_functions" -c "$(step 'VIEW old_uses')" -c "${1:-}; $(step 'DROP FUNCTION')" 2>&1 | grep ^ERROR || true; }

# finish SCHEMA [STATEMENT]: step 5, with the statement in its transaction, and then a restore.
finish() {
    local refusal='' contents='SELECT count(*), md5(string_agg(a::text, $$,$$ ORDER BY id)) FROM accounts AS a'
    ((major >= 15)) || refusal='ERROR:  an old function is still used by column is_valid of table accounts'
    expect "step 5 drops the old functions, unless that would drop a column" "$refusal" "$(drop_old_functions "${2:-}")"
    stop_writer
    sql -c 'DROP FUNCTION refuse_long_lock CASCADE' 2>/dev/null
    if can_dump; then
        createdb "restored_$PGDATABASE"
        pg_dump --format custom | pg_restore --exit-on-error --dbname "restored_$PGDATABASE"
        expect "a dump restores every row" "$(sql -c "$contents")" "$(sql -d "restored_$PGDATABASE" -c "$contents")"
        ((major >= 15)) || expect "after a restore, step 5 works" "" "$(PGDATABASE=restored_$PGDATABASE drop_old_functions "${2:-}")"
        PGDATABASE=restored_$PGDATABASE expect_session "no old function is left" \
            "SELECT count(*) FROM pg_proc WHERE proname ~ 'luhn_' AND probin IS NULL ==> 0"
    fi
    local lookup="SELECT count(*) FROM accounts WHERE NOT $1.luhn_valid(typed) AND id <= 2"
    expect_match "the new index is used" ' mistyped ' "$(sql -c 'SET enable_seqscan = off' -c "EXPLAIN $lookup")"
    expect_session "the CHECK, the domain, the index and the column give the extension's answers" \
        "INSERT INTO accounts (id, number) VALUES (0, '37.49') ==> ERROR 23514" "INSERT INTO accounts (id, payee) VALUES (0, '37.49') ==> ERROR 23514" \
        'SET enable_seqscan = off' "$lookup ==> 2" "INSERT INTO accounts (id, typed) VALUES (0, '37.49') RETURNING is_valid ==> f" \
        "SELECT count(*) FROM accounts WHERE is_valid IS DISTINCT FROM $1.luhn_valid(typed) ==> 0"
}

for type in text varchar; do
    say "From a pasted function that takes $type"
    createdb "from_$type"
    export PGDATABASE=from_$type
    step 'CREATE TABLE accounts' | sed "s/varchar/$type/" | sql
    fill
    expect_session "the test notices a long lock" 'CREATE INDEX ON accounts (typed) ==> ERROR 55P03'
    ((major >= 19)) || expect_session "validating a domain takes one" 'ALTER DOMAIN reference VALIDATE CONSTRAINT reference_luhn ==> ERROR 55P03'
    # A second table's CHECK calls the old function through another, and has a value that only the old one accepts.
    caller="CREATE OR REPLACE FUNCTION is_code(n text) RETURNS boolean LANGUAGE sql IMMUTABLE AS 'SELECT public.luhn_valid(n)';"
    sql -c "$caller" -c 'CREATE TABLE codes (code text CHECK (is_code(code)))' -c "INSERT INTO codes VALUES ('37.49')"
    start_writer 'UPDATE codes SET code = code;'

    expect "step 1 lists the function and its caller" "$(lines 'is_code(text)|t' "luhn_valid(${type/varchar/character varying})|f")" \
        "$(step 'AS calls_one' | sql | sort)"
    step 'RENAME TO old_luhn_valid' | sed "s/varchar/$type/; /^COMMIT/i ${caller/luhn_valid/old_luhn_valid}" | sql
    writer_goes_on
    expect "step 2 finds the planted values" "$(lines 2\|{number,payee,typed}\|f)" "$(step 'AS is_valid_now' | sql)"
    step "payee = '3749'" | sql
    old_functions=$(step 'TABLE old_functions AS' | sed "s/varchar/$type/")
    expect "step 3 lists each use" "$(lines "$uses" 'function is_code(text)' | sort)" "$(list_uses)"
    expect_match "step 5 refuses to come early" 'still used by .*index mistyped' "$(drop_old_functions)"
    replace_each_use public
    sql -c "UPDATE codes SET code = '3749'" -c "$caller"
    finish public
done

say "From portable.sql"
createdb shop
export PGDATABASE=shop
sql -f sql/portable.sql
step 'CREATE TABLE accounts' | sed -n "/^CREATE DOMAIN/,\$ { s/(2, '37.49', '37.49'/(2, '3749', '3749'/; p }" | sql
sql -c 'CREATE TABLE payloads (payload bigint)' -c 'CREATE UNIQUE INDEX one_number ON payloads (luhn_append(payload))'
fill
upsert='INSERT INTO payloads VALUES (374) ON CONFLICT (luhn_append(payload)) DO NOTHING;'
start_writer "$upsert"
step 'CREATE SCHEMA luhn' | sql
old_functions="$(block hosted portable_functions | sed '/^DO/,$d') $(grep -oP 'CREATE TEMP TABLE old_functions AS TABLE \w+' docs/replacing.md)"
expect "step 3 lists each use" "$(lines "$uses" 'index one_number')" "$(list_uses)"
replace_each_use luhn
sql -c 'CREATE UNIQUE INDEX CONCURRENTLY one_number_new ON payloads (luhn.luhn_append(payload))'
# The writer reconnects, and so gets the new search_path.
stop_writer
start_writer "$upsert"
finish luhn 'DROP INDEX one_number'
