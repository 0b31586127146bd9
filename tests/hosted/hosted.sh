#!/usr/bin/env bash
# sql/portable.sql in a database that is in use: dumps, and the moves of docs/hosted.md.
# hosted_upgrade.sh runs it over its earlier releases, and pg_tle.sh as the script of an extension.
source "$(dirname "$0")/../support/hosted.sh"

choose_postgres
copy_postgres_with_extension
start_server main
sql -c 'CREATE ROLE app'

# Puts grants and a comment on every function, as the section "Grants" does and more.
decorate() {
    sql -d "$1" -c "REVOKE EXECUTE ON ALL FUNCTIONS IN SCHEMA $schema FROM PUBLIC" \
        -c "GRANT EXECUTE ON ALL FUNCTIONS IN SCHEMA $schema TO app" -f - <<<"
        SELECT format('COMMENT ON FUNCTION %s IS ''ours''', oid::regprocedure) FROM pg_proc
        WHERE pronamespace = '$schema'::regnamespace \\gexec"
}

for schema in public luhn; do
    createdb "hosted_$schema"
    portable "hosted_$schema"
    fill "hosted_$schema"
    decorate "hosted_$schema"
    move to_extension "hosted_$schema" "native_$schema"
    hosts "the move to the extension, in $schema" "native_$schema" c
    PGDATABASE=native_$schema expect_session "no helper has come along" \
        "SELECT count(*) FROM pg_proc WHERE proname LIKE 'luhn_portable%' ==> 0"
    decorate "native_$schema"
    move back "native_$schema" "back_$schema"
    hosts "the move back, in $schema" "back_$schema" sql
done

createdb first_release
portable first_release "$(released 0.2.0 sql/portable.sql)"
fill first_release
move to_extension first_release from_first_release
hosts "the move to the extension, from 0.2.0" from_first_release c

createdb again
pg_dump hosted_luhn | sql -d again >/dev/null
hosts "a dump with the portable functions" again sql

# Here there is no checkout, and so no sql/.
mkdir "$work/elsewhere"
move to_extension hosted_luhn from_package "1i cd elsewhere"
hosts "the move with the installed files" from_package c
scripts/install-files uninstall "$bin/pg_config" >/dev/null
for direction in to_extension back to_pg_tle; do
    move "$direction" hosted_luhn unmade "1i cd elsewhere" &>"$work/refusal" && die "the move $direction passed with no files"
    expect_match "without the files, the move $direction stops at once" '^[^:]*: .*sql: No such file or directory$' "$(<"$work/refusal")"
done
