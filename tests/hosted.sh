#!/usr/bin/env bash
# sql/portable.sql in a database that is in use: dumps, the moves of docs/hosted.md, and the file as the
# script of an extension. hosted_upgrade.sh runs it over its earlier releases.
source "$(dirname "$0")/support/hosted.sh"

choose_postgres
copy_postgres_with_extension
start_server main
need git git has git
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
portable first_release <(git show 21a2732:sql/portable.sql)
fill first_release
move to_extension first_release from_first_release
hosts "the move to the extension, from 0.2.0" from_first_release c

for database in again as_extension restored from_native; do createdb "$database"; done
pg_dump hosted_luhn | sql -d again >/dev/null
hosts "a dump with the portable functions" again sql

# pg_tle runs the file as the script of an extension that is plain SQL. So does this installation.
pg_dump --format custom --no-privileges --file "$work/native.dump" native_luhn
scripts/install-files uninstall "$bin/pg_config" >/dev/null
git show db1592e:sql/portable.sql | register luhn_ext--0.3.0
default_version luhn_ext 0.3.0
sql -d as_extension -c 'CREATE SCHEMA luhn' -c 'CREATE EXTENSION luhn_ext SCHEMA luhn'
fill as_extension
expect_match "a plain run over an extension's functions is refused, with the reason" \
    'belong to the extension luhn_ext.*the next restore would undo' "$(portable as_extension 2>&1)"

register "luhn_ext--$version" <sql/portable.sql
register "luhn_ext--0.3.0--$version" <sql/portable.sql
default_version luhn_ext "$version"
sql -d as_extension -c "ALTER EXTENSION luhn_ext UPDATE TO '$version'"
hosts "the file as the update of an extension" as_extension sql
pg_dump as_extension | sql -d restored >/dev/null
hosts "a dump of that extension" restored sql
PGDATABASE=as_extension expect_session "that extension owns all its functions" \
    'DROP TABLE accounts, longest' 'DROP DOMAIN card' 'DROP EXTENSION luhn_ext' \
    "SELECT count(*) FROM pg_proc WHERE pronamespace = 'luhn'::regnamespace ==> 0"
pg_restore --exit-on-error --dbname from_native "$work/native.dump"
hosts "a dump of the native extension, restored unedited" from_native sql
PGDATABASE=hosted_luhn expect_session "such an extension cannot adopt a pasted copy" \
    'CREATE EXTENSION luhn_ext SCHEMA luhn ==> ERROR 55000'
