#!/usr/bin/env bash
# sql/portable.sql over each of its releases, in a database with open connections, grants and several owners.
source "$(dirname "$0")/../support/hosted.sh"

choose_postgres
copy_postgres
start_server main
sql -c 'CREATE ROLE owner LOGIN' -c 'CREATE ROLE stranger' -c 'CREATE ROLE app' -c 'CREATE ROLE other'

definitions() {
    sql -c "SELECT oid::regprocedure, md5(pg_get_functiondef(oid)) FROM pg_proc WHERE pronamespace = 'luhn'::regnamespace" | sort
}
# plan QUERY PATTERN: a statement that tells whether the plan of the query has the pattern.
plan() { echo "SELECT strpos(plan_of(\$\$$1\$\$), '$2') > 0"; }
createdb fresh
portable fresh
PGDATABASE=fresh definitions >"$work/fresh"

find_releases sql/portable.sql
for release in "${releases[@]}"; do
    old_file=$(released "$release" sql/portable.sql)
    createdb --owner owner "from_$release"
    export PGDATABASE=from_$release
    PGUSER=owner portable "$PGDATABASE" "$old_file"
    sql -c 'GRANT ALL ON SCHEMA public, luhn TO PUBLIC'
    PGUSER=owner fill "$PGDATABASE"
    sql -f tests/hosted/inlined.sql
    definitions >"$work/before"
    indexes="SELECT string_agg(concat(relname, relfilenode, reloptions), ',' ORDER BY oid) FROM pg_class WHERE relkind IN ('i', 'I')"
    indexes_before=$(sql -c "$indexes")

    # This connection stays open while the owner, who is no superuser, runs the file from another one.
    uses=(
        "INSERT INTO texts VALUES ('374') ON CONFLICT (luhn.luhn_append(p)) DO NOTHING"
        "INSERT INTO parted VALUES ('374') ON CONFLICT (p, luhn.luhn_append(p)) DO NOTHING"
        "$(plan "SELECT FROM texts WHERE luhn.luhn_append(p) = '3749'" by_append) ==> t"
        "$(plan "SELECT FROM texts WHERE NOT luhn.luhn_valid(p)" if_invalid) ==> t"
        "$(plan "SELECT FROM texts WHERE wrapped(p) = 9" by_wrapper) ==> t"
        "$(plan "SELECT FROM keyed WHERE luhn.luhn_check_digit(p) = 9" keyed_rest) ==> f"
    )
    strangers_index=$(plan "SELECT FROM strangers WHERE luhn.luhn_append(p) = '3749'" strangers_index)
    upgrade="PGOPTIONS='-c search_path=luhn' psql -Xq -U owner -f sql/portable.sql 2>$work/warnings || echo failed"
    cure="sed -n 's/^HINT: .* have its owner run //p' $work/warnings | psql -Xq"
    cure_again="sed -n 's/^HINT: .* have ended, run //p' $work/warnings | psql -Xq"
    by_cursor=$(plan "SELECT FROM scanned WHERE luhn.luhn_append(p) = '3749'" scanned_index)
    # The open transaction has written, and so holds locks that any stalling lock would wait for. Its cursor
    # has an index open when a new lock makes it take note of the upgrade.
    [[ $release == 0.2.0 || $release == 0.3.0 && $major -lt 14 ]] && is_unchanged=f || is_unchanged=t
    expect_session "$release: an open connection keeps its indexes and its pruning" \
        "SET enable_seqscan = off" "$strangers_index ==> t" BEGIN "${uses[@]}" \
        "DECLARE scan CURSOR FOR SELECT p FROM scanned WHERE luhn.luhn_append(p) = '3749'" "FETCH scan ==> 374" \
        "\\! $upgrade" "LOCK collated" COMMIT "${uses[@]}" \
        "$strangers_index ==> $is_unchanged" "\\! $cure" "$strangers_index ==> t" \
        "$by_cursor ==> $is_unchanged" "\\! $cure_again" "$by_cursor ==> t"
    expect "$release: no index was rebuilt, renamed or lost an option" "$indexes_before" "$(sql -c "$indexes")"
    hosts "$release" "$PGDATABASE" sql
    expect_that "$release: the functions equal those of a fresh install" diff "$work/fresh" <(definitions)

    warned_of=$(sed -n 's/.*WARNING: .* expression of //p' "$work/warnings")
    if [[ $release != 0.2.0 ]]; then
        changed=$(definitions | comm -23 - "$work/before" | cut -d '|' -f 1 | paste -sd ' ')
        [[ $is_unchanged == f ]] && expected='luhn.luhn_append(text) luhn.luhn_portable_sum_of(text,boolean)' || expected=
        expect "$release: only the bodies change that must" "$expected" "$changed"
    fi
    [[ $is_unchanged == t ]] && expected= || expected='index public.strangers_index'
    expect "$release: the warnings name just what could not be cured" "$expected" "$warned_of"
    expect_session "$release: a nondeterministic collation works" \
        "SELECT luhn.luhn_append(p), luhn.luhn_check_digit(p), luhn.luhn_valid(p || '9') FROM collated ==> 3749|9|t"
    ((major < 14)) || expect_session "$release: the functions follow their schema to a new name" \
        "ALTER SCHEMA luhn RENAME TO renamed" "SELECT renamed.luhn_append(' 37-4') ==> 3749"

    # Here a superuser upgrades, whose new functions would be open to PUBLIC and to the role other.
    createdb --owner owner "granted_$release"
    export PGDATABASE=granted_$release
    PGUSER=owner portable "$PGDATABASE" "$old_file"
    sql -c 'GRANT USAGE ON SCHEMA luhn TO PUBLIC' -c 'REVOKE EXECUTE ON ALL FUNCTIONS IN SCHEMA luhn FROM PUBLIC' \
        -c 'GRANT EXECUTE ON ALL FUNCTIONS IN SCHEMA luhn TO app' -c 'ALTER DEFAULT PRIVILEGES GRANT EXECUTE ON FUNCTIONS TO other' \
        -f - <<<"SELECT format('GRANT EXECUTE ON FUNCTION %s TO stranger WITH GRANT OPTION', oid::regprocedure)
                 FROM pg_proc WHERE proname = 'luhn_append' \\gexec"
    portable "$PGDATABASE"
    rights="SELECT DISTINCT proowner::regrole, proacl::text FROM pg_proc WHERE pronamespace = 'luhn'::regnamespace"
    expect_session "$release: each new function has just what its siblings have" \
        "$rights AND proname = 'luhn_append' ==> owner|{owner=X/owner,app=X/owner,stranger=X*/owner}" \
        "$rights AND proname <> 'luhn_append' ==> owner|{owner=X/owner,app=X/owner}" \
        "SET ROLE app" "SELECT luhn.luhn_valid(n) AND luhn.luhn_valid(n::real) FROM unnest('{18}'::text[]) AS n ==> t" \
        "SET ROLE other" "SELECT luhn.luhn_valid(18::real) ==> ERROR 42501"
done
