#!/usr/bin/env bash
# A database that the released 0.1.0 filled works under this build, updates, and restores into it.
source "$(dirname "$0")/support/backup.sh"

release=808529a
old=$target/released/$release
choose_postgres
prepare_build
need git git has git
expect_that "the released script is as it was" git diff --exit-code "$release" -- sql/luhn_ext--0.1.0.sql
say "Building luhn_ext 0.1.0"
mkdir -p "$old"
git archive "$release" | tar --extract --directory "$old"
# Under another name, it can share the compiled dependencies and not overwrite our library.
sed -i 's/^\[lib\]$/&\nname = "released"/' "$old/Cargo.toml"
cargo build --locked --release --lib "${features[@]}" --manifest-path "$old/Cargo.toml" --target-dir "$target"

copy_postgres
install "$target/release/libreleased.so" "$("$bin/pg_config" --pkglibdir)/luhn_ext.so"
install -m 644 "$old"/{luhn_ext.control,sql/luhn_ext--0.1.0.sql} "$("$bin/pg_config" --sharedir)/extension"
start_server main
sql -c 'CREATE ROLE owner LOGIN CREATEDB'
export PGUSER=owner
for database in stored restored fresh; do createdb "$database"; done
export PGDATABASE=stored
sql -f tests/support/backup.sql -f tests/support/released.sql
remember stored
pg_dump --format custom --file "$work/stored.dump"
state() { outcomes "SHOW is_superuser" "SELECT extversion FROM pg_extension WHERE extname = 'luhn_ext'" "SELECT luhn.luhn_valid('4111111111111111', 'card')"; }
expect "the owner is no superuser, and the library is the old one" "off 0.1.0 f" "$(state)"

build_release
"$stage/install-files" install "$bin/pg_config" >/dev/null
expect "new connections get the new library" "off 0.1.0 t" "$(state)"
survives "before the update" stored
expect "released calls give the released answers" "110000|0" \
    "$(sql -c 'SELECT count(*), count(*) FILTER (WHERE answer IS DISTINCT FROM answer(call, n)) FROM answers')"
sql -c 'ALTER EXTENSION luhn_ext UPDATE'
expect "the owner can update it" "off $version t" "$(state)"
survives "after the update" stored

# These are the steps of docs/install.md.
corrected() {
    outcomes "SET enable_seqscan = off" "SELECT count(*) FROM corrected WHERE is_card" \
        "SELECT count(*) FROM corrected WHERE luhn.luhn_valid_as(siret, 'fr_siret')"
}
expect "a generated column and an index still hold the uncorrected answers" "0 0" "$(corrected)"
sql -c 'REINDEX TABLE corrected' -c 'UPDATE corrected SET card = card'
expect "REINDEX and an UPDATE correct them" "1 1" "$(corrected)"

pg_restore --exit-on-error --dbname restored "$work/stored.dump"
survives "the dump of 0.1.0, restored" restored
expect "a restore corrects them too" "1 1" "$(PGDATABASE=restored corrected)"

catalog() {
    sql -d "$1" <<'SQL'
SELECT pg_describe_object(d.classid, d.objid, 0), pg_get_functiondef(p.oid), p.proowner::regrole, p.proacl,
       obj_description(p.oid, 'pg_proc'),
       ARRAY(SELECT concat(deptype, pg_describe_object(refclassid, refobjid, 0))
             FROM pg_depend WHERE (classid, objid) = (d.classid, d.objid) ORDER BY 1)
FROM pg_depend AS d JOIN pg_extension AS e ON e.oid = d.refobjid LEFT JOIN pg_proc AS p ON p.oid = d.objid
WHERE e.extname = 'luhn_ext' AND d.deptype = 'e' ORDER BY 1;
SQL
}
sql -d fresh -c 'CREATE SCHEMA luhn' -c 'CREATE EXTENSION luhn_ext SCHEMA luhn'
catalog fresh >"$work/fresh"
expect_that "the catalog lists the functions" grep -q 'luhn_normalize(text,text)' "$work/fresh"
expect_that "an updated catalog equals a fresh one" diff -u "$work/fresh" <(catalog stored)
