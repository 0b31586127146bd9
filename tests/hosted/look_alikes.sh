#!/usr/bin/env bash
# Our files and the recipes of docs/hosted.md, in a database that is full of other people's objects with names like
# ours. The rule: a dump of those is the same after each step, or the step has refused and changed nothing.
source "$(dirname "$0")/../support/hosted.sh"

choose_postgres
copy_postgres_with_extension
start_server main client_min_messages=warning
sql -c 'CREATE ROLE stranger' -c 'CREATE ROLE pgtle_admin' -c 'CREATE ROLE app' -c 'CREATE ROLE other'

# The entries of a dump that belong to the look-alikes' owners, with their rows, grants and comments.
theirs() { pg_dump "$1" | awk '/^-- (Data for )?Name: / { is_theirs = /Owner: (stranger|pgtle_admin)$/ } is_theirs && !/^(--|\\|SET default_|$)/'; }
# populate DATABASE: adds the look-alikes, and notes them.
populate() {
    sql -d "$1" -c "CREATE SCHEMA IF NOT EXISTS $schema" -v home="$schema" -f tests/hosted/look_alikes.sql
    note "$1"
}
note() {
    theirs "$1" >"$work/theirs"
    (($(grep -c '^CREATE FUNCTION' "$work/theirs") > 150)) || die "the dump lacks the look-alikes"
}
# untouched WHAT DATABASE
untouched() {
    diff "$work/theirs" <(theirs "$2") >"$work/difference" || die "$1 changed the look-alikes:"$'\n'"$(head -n 8 "$work/difference")"
    passed "$1 leaves the look-alikes as they were"
}
# refuses WHAT DATABASE MESSAGE COMMAND...
refuses() {
    local before
    before=$(pg_dump "$2" | grep -v '^.\(un\)\?restrict')
    "${@:4}" &>"$work/refusal" && die "$1 did not fail"
    expect_match "$1 refuses" "$3" "$(<"$work/refusal")"
    [[ $before == "$(pg_dump "$2" | grep -v '^.\(un\)\?restrict')" ]] || die "$1 changed the database"
}

for schema in public luhn; do
    createdb "hosted_$schema"
    populate "hosted_$schema"
    for run in first second; do
        portable "hosted_$schema"
        untouched "in $schema, the $run run of portable.sql" "hosted_$schema"
    done
    recipe Grants 1 | sql -d "hosted_$schema"
    untouched "Grants" "hosted_$schema"
    PGDATABASE=hosted_$schema expect_session "it has changed each of our functions" \
        "SELECT count(*), proacl::text FROM pg_proc WHERE pronamespace = '$schema'::regnamespace AND proowner = 10 GROUP BY 2 ==> 33|{postgres=X/postgres,app=X/postgres}"

    move to_extension "hosted_$schema" "native_$schema"
    untouched "the move to the extension" "native_$schema"
    move back "native_$schema" "back_$schema"
    untouched "the move back" "back_$schema"

    sql -d "native_$schema" -c "CREATE FUNCTION public.clean() RETURNS trigger LANGUAGE plpgsql
        AS 'BEGIN NEW.body := $schema.luhn_clean_cards(NEW.body); RETURN NEW; END'"
    refuses "the move back, with a trigger's function that cleans," "native_$schema" 'public.clean.* need the native extension' \
        move back "native_$schema" unmade
    sql -d "native_$schema" -c 'DROP FUNCTION public.clean'
    psql -Xq -d "native_$schema" -f sql/search_cards.sql &>/dev/null
    untouched "a search" "native_$schema"
done
schema=public refuses "a move with the wrong schema" hosted_luhn 'has neither' move to_extension hosted_luhn unmade
schema=public refuses "the move back with the wrong schema" native_luhn 'is in the schema luhn' move back native_luhn unmade
createdb taken
refuses "a move to a database that exists" taken 'already exists' move to_extension hosted_luhn taken
recipe Supabase 1 | sql -d hosted_luhn
untouched "Supabase" hosted_luhn

find_releases sql/portable.sql
for release in "${releases[@]}"; do
    createdb "from_$release"
    portable "from_$release" "$(released "$release" sql/portable.sql)"
    populate "from_$release"
    portable "from_$release"
    untouched "the upgrade from $release" "from_$release"
done

# A user's function that has one of our signatures, even with a word of ours in it.
createdb same_signature
sql -d same_signature -c 'CREATE SCHEMA luhn'
sql -d hosted_luhn -c "SELECT format('luhn.%s(%s) RETURNS %s', proname, pg_get_function_arguments(oid), prorettype::regtype)
    FROM pg_proc WHERE pronamespace = 'luhn'::regnamespace AND proowner = 10" >"$work/signatures"
while read -r signature; do
    sql -d same_signature -c 'DROP SCHEMA luhn CASCADE' -c 'CREATE SCHEMA luhn' \
        -c "CREATE FUNCTION $signature LANGUAGE plpgsql AS 'BEGIN RETURN luhn_portable_mine(); END'"
    refuses "with a user's ${signature% RETURNS*}, portable.sql" same_signature 'has its own function' portable same_signature
done <"$work/signatures"

# The event trigger holds the file at its first function, while another connection creates the look-alikes.
createdb meanwhile
sql -d meanwhile <<'SQL'
CREATE SCHEMA luhn;
CREATE TABLE go ();
CREATE FUNCTION wait() RETURNS event_trigger LANGUAGE plpgsql AS $$
BEGIN
    WHILE current_setting('application_name') = 'install' AND NOT EXISTS (TABLE public.go) LOOP PERFORM pg_sleep(0.05); END LOOP;
END $$;
CREATE EVENT TRIGGER wait ON ddl_command_end EXECUTE FUNCTION wait();
SQL
PGAPPNAME=install portable meanwhile &
wait_until is_true "SELECT count(*) = 1 FROM pg_stat_activity WHERE application_name = 'install' AND wait_event = 'PgSleep'"
populate meanwhile
sql -d meanwhile -c 'INSERT INTO go DEFAULT VALUES'
wait $!
untouched "portable.sql, while they are being created," meanwhile

# From here on luhn_ext is plain SQL under pg_tle, until the server has the native one again and loses pg_tle.
scripts/install-files uninstall "$bin/pg_config" >/dev/null
provide_pg_tle
for database in pasted moved installed; do
    createdb "$database"
    recipe 'As an extension' 1 | sql -d "$database"
done
populate pasted
portable pasted
sql -d pasted -c "INSERT INTO pgtle.feature_info VALUES ('x')" -c 'GRANT ALL ON pgtle.feature_info TO app' \
    -c 'GRANT ALL ON FUNCTION pgtle.install_extension TO app' -c 'GRANT ALL ON SCHEMA pgtle TO app'
move to_pg_tle pasted moved
untouched "the move to pg_tle" moved
expect "the rows of pg_tle have come along" x "$(sql -d moved -c 'TABLE pgtle.feature_info')"
populate installed
recipe 'As an extension' 2 | sed "s/'$version'/'${releases[-1]}'/; s/^CREATE EXTENSION luhn_ext/& SCHEMA luhn/" | sql -d installed >/dev/null
untouched "the install under pg_tle" installed
recipe 'As an extension' 3 | sql -d installed >/dev/null
untouched "the upgrade under pg_tle" installed

sql -d moved -c 'REVOKE EXECUTE ON FUNCTION luhn.luhn_portable_sum(text) FROM PUBLIC'
"$stage/install-files" install "$bin/pg_config" >/dev/null
move to_extension moved keeps_pg_tle
untouched "a superuser's move that takes pg_tle along" keeps_pg_tle
rm "$("$bin/pg_config" --sharedir)/extension/pg_tle.control"
refuses "a move to a server without pg_tle" moved 'extension "pg_tle" is not available|pg_tle.control' move to_extension moved lacks_pg_tle
move to_extension moved leaves_pg_tle 's/ also=$/ also=pg_tle/'
untouched "that move with also=pg_tle" leaves_pg_tle
