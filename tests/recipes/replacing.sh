#!/usr/bin/env bash
# The steps of docs/replacing.md beside a busy writer: from pasted functions, and from portable.sql.
# After each step the indexes agree with their tables, the writer has had no error, and a dump restores.
source "$(dirname "$0")/../support/lib.sh"

choose_postgres
copy_postgres_with_extension
start_server main
step() { block replacing "$1"; }
# PostgreSQL tracks the calls in the second form of a body, which 13 lacks.
((major >= 14)) && tracked='RETURN %s' || tracked="AS 'SELECT %s'"

# fill [OLD_TEST]: adds rows, an index through two wrappers in each form of a body, a generated column, and the guard against long locks.
fill() {
    local old_test=public.${1:-luhn_valid}
    sql <<SQL
INSERT INTO accounts SELECT g, '18', g / 10.0, '18' FROM generate_series(3, 2000) AS g;
CREATE SEQUENCE ids START 10000;
CREATE FUNCTION w1(n text) RETURNS boolean IMMUTABLE LANGUAGE sql AS 'SELECT $old_test(n)';
CREATE FUNCTION w2(n text) RETURNS boolean IMMUTABLE LANGUAGE sql ${tracked/\%s/public.w1(n)};
CREATE FUNCTION "W 1?"(n text) RETURNS boolean IMMUTABLE LANGUAGE sql ${tracked/\%s/$old_test(n)};
CREATE FUNCTION w3(n text) RETURNS boolean IMMUTABLE LANGUAGE sql AS 'SELECT public."W 1?"(n)';
CREATE INDEX by_w2 ON accounts (id) WHERE NOT w2(typed);
CREATE INDEX by_w3 ON accounts (id) WHERE NOT w3(typed);
CREATE TABLE imports (typed text, is_valid boolean GENERATED ALWAYS AS ($old_test(typed)) STORED UNIQUE);
INSERT INTO imports VALUES ('37.49');
\i tests/recipes/long_locks.sql
SQL
}
uses=('constraint number_luhn on table accounts' 'constraint reference_luhn' 'column number of table accounts' 'column is_valid of table imports'
    'function '{is_typo,w1,w2,w3,'"W 1?"'}'(text)' 'function luhn_generate(bigint)' 'index '{mistyped,by_w2,by_w3})

# start_writer [STATEMENT]: the writer stays connected. pgbench fails if any statement does.
start_writer() {
    lines "INSERT INTO accounts (id, payee, typed) VALUES (nextval('ids'), '18', '37.49');" \
        'UPDATE accounts SET id = id WHERE id = 2;' "$@" '\sleep 5 ms' >"$work/writer.sql"
    pgbench --no-vacuum --time 3600 --protocol prepared --file "$work/writer.sql" >/dev/null &
    writer=$!
}
has_written_since() {
    kill -0 "$writer" || die "the writer failed"
    is_true "SELECT max(id) > greatest($1, 10000) + 1 FROM accounts"
}
stop_writer() {
    kill -ALRM "$writer"
    expect_that "no statement of the writer failed" wait "$writer"
}
# is_sound WHEN
is_sound() {
    local contents='SELECT md5(string_agg(a::text, $$,$$ ORDER BY id)), (SELECT count(*) FROM imports) FROM accounts AS a WHERE id <= 2000'
    wait_until has_written_since "$(sql -c 'SELECT max(id) FROM accounts')"
    expect_match "$1, the writer goes on, and each index has the rows of its table" '^t t t( t)*$' \
        "$(sql -f tests/recipes/indexes_agree.sql | paste -sd ' ')"
    can_dump || return 0
    createdb restored
    pg_dump --format custom | pg_restore --exit-on-error --dbname restored
    expect "$1, a dump restores" "$(sql -c "$contents")" "$(sql -d restored -c "$contents")"
    sql -c 'DROP DATABASE restored'
}
# take TEXT: runs the block of the page that has the text.
take() {
    step "$1" | sql
    is_sound "after $1"
}
# Step 2 makes temporary objects, so these repeat it. $old_functions is its first statement.
list_uses() { sql -c "$old_functions" -c "$(step 'VIEW old_uses')" | sed 's/.*|//; s/^default value for //' | sort; }
# drop_old_functions [STATEMENT]: the statement changes the list first.
drop_old_functions() {
    sql -c "$old_functions" -c "$(step 'VIEW old_uses')" -c "$(step 'INSERT INTO old_functions')" \
        -c "INSERT INTO old_functions VALUES ('w1(text)'), ('w2(text)'), ('w3(text)'), ('\"W 1?\"(text)'); ${1:-}" -c "$(step 'DROP ROUTINE')"
}

add_trigger() {
    block recipes 'CREATE TRIGGER reference_luhn' | sed 's/\.reference/.number/g; s/ON orders/ON accounts/; s/luhn_valid/luhn.&/' | sql
    is_sound "with the trigger"
}
# swaps_refuse: row 2 is still bad in both columns.
swaps_refuse() {
    local swap
    for swap in 'IF EXISTS number_luhn' 'ALTER DOMAIN'; do
        expect_match "the swap with $swap refuses while a bad row is left" 'nothing was changed' "$(failure_of sql -f <(step "$swap"))"
    done
    expect_session "that row stays writable, also for an ORM" "UPDATE accounts SET number = '37.49', payee = '37.49' WHERE id = 2"
    is_sound "after those refusals"
}

replace_each_use() {
    take 'IF EXISTS number_luhn'
    take 'VALIDATE CONSTRAINT'
    take 'ALTER DOMAIN'
    replace_indexes
    expect "no stored row breaks a new constraint" \
        "$(lines 'domain public.reference|reference_luhn|0|' 'table public.accounts|number_luhn|0|')" "$(count_rejected)"
}
replace_indexes() {
    take 'CREATE INDEX CONCURRENTLY'
    sql -c "CREATE FUNCTION new_w1(n text) RETURNS boolean IMMUTABLE LANGUAGE sql AS 'SELECT luhn.luhn_valid(n)'" \
        -c "CREATE FUNCTION new_w2(n text) RETURNS boolean IMMUTABLE LANGUAGE sql ${tracked/\%s/public.new_w1(n)}" \
        -c 'CREATE INDEX CONCURRENTLY by_new_w2 ON accounts (id) WHERE NOT new_w2(typed)' \
        -c 'CREATE INDEX CONCURRENTLY by_luhn ON accounts (id) WHERE NOT luhn.luhn_valid(typed)' \
        -c 'DROP INDEX CONCURRENTLY by_w2' -c 'DROP INDEX CONCURRENTLY by_w3'
    take 'DROP INDEX'
}
finish() {
    expect_match "step 5 refuses while a generated column has an old function" 'still used by (default value for )?column is_valid of table imports.CONTEXT' \
        "$(failure_of drop_old_functions)"
    if ((major >= 17)); then
        take 'SET EXPRESSION'
        expect_session "the generated column has the new answer, and its UNIQUE" 'TABLE imports ==> 37.49|f' "INSERT INTO imports VALUES ('19') ==> ERROR 23505"
    else
        sql -c 'ALTER TABLE imports DROP is_valid'
    fi
    drop_old_functions >/dev/null
    is_sound "after step 5"
    stop_writer
    expect_session "only new functions are left, and they give the extension's answers" \
        "SELECT proname FROM pg_proc WHERE pronamespace = 'public'::regnamespace ORDER BY 1 ==> is_mistyped new_w1 new_w2 refuse_long_lock" \
        "INSERT INTO accounts (id, "{number,payee}") VALUES (0, '37.49') ==> ERROR 23514" \
        'SET enable_seqscan = off' "SELECT id FROM accounts WHERE is_mistyped(typed) AND id <= 2 ORDER BY 1 ==> 1 2"
}

for type in text varchar; do
    say "From a pasted function that takes $type"
    createdb "from_$type"
    export PGDATABASE=from_$type
    step 'CREATE TABLE accounts' | sed "s/varchar/$type/" | sql
    # In the second run, the old sum is wrong for the seven digits that the default makes, so each side rejects the other's numbers.
    [[ $type == text ]] || step 'CREATE TABLE accounts' | sed '/^\$\$;/q; s/^CREATE/& OR REPLACE/; s/% 10 = 0/% 10 = (length(number) = 7)::integer/' |
        sql -f - -c 'ALTER SEQUENCE serials RESTART 100000'
    fill
    expect_session "the test notices a long lock, which validating a domain takes" 'CREATE INDEX ON accounts (typed) ==> ERROR 55P03' \
        BEGIN 'ALTER DOMAIN reference ADD CONSTRAINT added CHECK (true) NOT VALID' 'ALTER DOMAIN reference VALIDATE CONSTRAINT added ==> ERROR 55P03'
    start_writer

    take 'CREATE SCHEMA luhn'
    old_functions=$(step 'TABLE old_functions AS' | sed "s/varchar/$type/")
    take 'FUNCTION public.is_mistyped'
    expect "step 2 lists each caller and each use" "$(lines "${uses[@]}" | sort)" "$(list_uses)"
    expect_match "step 5 refuses to come early" 'still used by .*index by_w2' "$(failure_of drop_old_functions)"
    expect "step 3 finds the planted values" "$(lines 2\|{number,payee,typed}\|f)" "$(step 'AS is_valid_now' | sql | grep '^[12]|')"
    swaps_refuse
    differences=$(step 'AS differences' | sed 's/(1, 1000)/(99901, 100100)/' | sql)
    if [[ $type == text ]]; then
        expect "it finds no difference in a generator that is right" '0|' "$differences"
    else
        expect "it finds each difference in a generator that is wrong" '101|100000' "$differences"
        take 'DROP CONSTRAINT number_luhn'
    fi
    add_trigger
    take "payee = '3749'"
    if [[ $type == varchar ]]; then
        expect_match "the swap refuses while the generator's wrong numbers are left" 'nothing was changed' "$(failure_of sql -f <(step 'IF EXISTS number_luhn'))"
        sql -c 'UPDATE accounts SET number = luhn.luhn_append(left(number, -1)) WHERE NOT luhn.luhn_valid(number)'
    fi
    replace_each_use
    take 'DROP TRIGGER'
    finish
done

say "From a function named luhn, with a row that can never be corrected"
createdb kept
export PGDATABASE=kept
named_luhn() { sed 's/public\.luhn_valid/public.luhn/g'; }
step 'CREATE TABLE accounts' | named_luhn | sql
fill luhn
start_writer
take 'CREATE SCHEMA luhn'
old_functions=$(step 'TABLE old_functions AS' | named_luhn)
take 'FUNCTION public.is_mistyped'
sql -c "CREATE FUNCTION quoted(n text) RETURNS boolean LANGUAGE sql AS 'SELECT \"luhn\".\"luhn_valid\"(n)'"
expect "step 2 takes no use of the schema for a call" "$(lines "${uses[@]}" | sort)" "$(list_uses)"
add_trigger
swaps_refuse
expect_session "the trigger rejects a new number that the old CHECK accepts" "INSERT INTO accounts (id, number) VALUES (0, '37.49') ==> ERROR 23514"
replace_indexes
sql -c "ALTER TABLE accounts ALTER number SET DEFAULT luhn.luhn_append(nextval('serials'))"
expect_match "step 5 refuses while the CHECKs and a generated column keep the function" 'still used by .*number_luhn' "$(failure_of drop_old_functions)"
drop_old_functions "$(step 'DELETE FROM old_functions' | named_luhn)" >/dev/null
is_sound "after step 5"
stop_writer
expect_session "it drops the others once that function is taken out" \
    "SELECT proname FROM pg_proc WHERE pronamespace = 'public'::regnamespace ORDER BY 1 ==> is_mistyped luhn new_w1 new_w2 quoted refuse_long_lock reject_new_reference"
expect "no step has logged the bad row" 0 "$(as_server grep -c 'Failing row contains (2,' "$PGHOST/log")"

say "From portable.sql"
createdb shop
export PGDATABASE=shop
sql -f sql/portable.sql
step 'CREATE TABLE accounts' | sed -n "/^CREATE FUNCTION public.luhn_generate/,\$ { s/(2, '37.49', '37.49', '37.49'/(2, '3749', '37.49', '3749'/; p }" | sql
sql -c 'CREATE TABLE payloads (payload bigint)' -c 'CREATE UNIQUE INDEX one_number ON payloads (luhn_append(payload))'
fill
upsert='INSERT INTO payloads VALUES (374) ON CONFLICT (luhn_append(payload)) DO NOTHING;'
start_writer "$upsert"
take 'CREATE SCHEMA luhn'
old_functions="$(block hosted portable_functions | sed '/^DO/,$d') CREATE TEMP TABLE old_functions $(grep -oP 'AS TABLE \w+' docs/replacing.md)"
take 'FUNCTION public.is_mistyped'
expect "step 2 lists each caller and each use" "$(lines "${uses[@]}" 'index one_number' | sort)" "$(list_uses | uniq)"
sql -c 'CREATE UNIQUE INDEX CONCURRENTLY one_number_new ON payloads (luhn.luhn_append(payload))'
is_sound "with both unique indexes"
stop_writer
start_writer "${upsert/luhn_append/luhn.luhn_append}"
sql -c 'DROP INDEX CONCURRENTLY one_number'
replace_each_use
finish
