#!/usr/bin/env bash
# The tests that need cargo-pgrx: the core's, the #[pg_test]s, and that the code and the released
# script in sql/ describe the same interface.
source "$(dirname "$0")/support/lib.sh"

choose_postgres
prepare_build
need_cargo_pgrx
need binutils binutils has nm
# pgrx-tests installs a debug build, so it gets a copy of its own.
copy_postgres
export PRIVATE_PG_CONFIG=$bin/pg_config PGRX_PG_CONFIG_PATH=$root/tests/support/pg_config
# Its extra linker flag would compile every dependency a second time.
export CARGO_PGRX_DISABLE_GC_SECTIONS_WORKAROUND=1

say "Running the core's tests and the #[pg_test]s"
options=(--pgdata "$work/pgrx")
server_folder pgrx
if ((EUID == 0)); then
    need sudo sudo has sudo
    options+=(--runas "$server_user")
fi
# pgrx-tests starts a server of its own, which trusts anyone on a loopback port. A network namespace
# keeps that port private, where the kernel allows one.
need iproute2 iproute2 has ip
isolate=(unshare --net)
((EUID == 0)) || isolate+=(--map-current-user --keep-caps)
isolate+=(sh -c 'ip link set lo up && exec "$@"' sh)
cargo fetch --locked
if ! "${isolate[@]}" true 2>/dev/null; then
    say "No network namespace here: local users can reach this server while the tests run"
    isolate=()
fi
USER=$(id -un) "${isolate[@]}" cargo pgrx test "pg$major" --no-default-features "${options[@]}"

say "Comparing the code's interface with sql/luhn_ext--$version.sql"
cargo pgrx schema "pg$major" --no-default-features --out "$work/generated.sql"
copy_postgres_with_extension
start_server main
sql -c 'CREATE DATABASE released' -c 'CREATE DATABASE generated'
sql -d released -c 'CREATE EXTENSION luhn_ext'
# shellcheck disable=SC2016 # $libdir is PostgreSQL's
sed 's|MODULE_PATHNAME|$libdir/luhn_ext|' "$work/generated.sql" | sql -d generated

functions="FROM pg_proc WHERE pronamespace = 'public'::regnamespace ORDER BY oid::regprocedure::text"
definitions="SELECT pg_get_functiondef(oid), obj_description(oid, 'pg_proc') $functions"
sql -d released -c "$definitions" >"$work/released"
sql -d generated -c "$definitions" >"$work/generated"
expect_that "names, arguments, flags, symbols and comments agree" diff -u "$work/released" "$work/generated"
expect "the release build exports the script's symbols and no other function" \
    "$(sql -d released -c "SELECT prosrc $functions" | sort)" \
    "$(nm --dynamic --defined-only "$stage/lib/luhn_ext.so" | sed -n 's/.* pg_finfo_//p' | sort)"
expect "the control file's version is Cargo.toml's" "$version" \
    "$(sql -d released -c "SELECT extversion FROM pg_extension WHERE extname = 'luhn_ext'")"
expect "META.json names that version and its script" "$version $version sql/luhn_ext--$version.sql" \
    "$(sql --set meta="$(cat META.json)" <<<"SELECT concat_ws(' ', meta ->> 'version',
        meta #>> '{provides,luhn_ext,version}', meta #>> '{provides,luhn_ext,file}')
        FROM CAST(:'meta' AS jsonb) AS meta")"
