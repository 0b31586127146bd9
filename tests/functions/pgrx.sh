#!/usr/bin/env bash
# The tests that are written in Rust: the core's, and the #[pg_test]s. This also checks that the code
# and the script in sql/ declare the same functions.
source "$(dirname "$0")/../support/lib.sh"

choose_postgres
prepare_build
need binutils binutils has objcopy

say "Running the core's tests"
cargo test --locked --package luhn-core
if ((major >= 19)); then
    say "On PostgreSQL $major, the #[pg_test]s are not run and the code's functions are not compared with the script."
    say "Both need pgrx-tests 0.18, which does not know that version. Run make test on 13 to 18 for them."
    exit
fi

say "Installing a debug build with the #[pg_test]s into a private copy of PostgreSQL"
copy_postgres
# The copy has a new path on every run, and pgrx would generate its bindings again for each. So pgrx
# gets the fixed path of .cargo/pg_config, which leads to the copy.
export PGRX_PG_CONFIG_PATH=$root/.cargo/pg_config PG_CONFIG=$bin/pg_config
features+=(--features pg_test)
cargo build --locked --lib --example schema "${features[@]}"
extension=$("$bin/pg_config" --sharedir)/extension
install -m 755 "$target/debug/libluhn_ext.so" "$("$bin/pg_config" --pkglibdir)/$library.so"
install -m 644 luhn_ext.control "$extension"
objcopy --output-target binary --only-section .pgrxsc "$target/debug/libluhn_ext.so" "$work/section"
"$target/debug/examples/schema" "$work/section" | install -m 644 /dev/stdin "$extension/luhn_ext--$sql_version.sql"

say "Running the #[pg_test]s"
server_folder pgrx
# pgrx-tests would run $CARGO_PGRX to install the extension, which is done already.
export CARGO_PGRX=true CARGO_PGRX_TEST_PGDATA=$work/pgrx
if ((EUID == 0)); then
    need sudo sudo has sudo
    export CARGO_PGRX_TEST_RUNAS=$server_user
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
USER=$(id -un) "${isolate[@]}" cargo test --locked --lib "${features[@]}"

say "Comparing the functions that the code declares with sql/luhn_ext--$sql_version.sql"
functions="FROM pg_proc WHERE pronamespace = 'public'::regnamespace ORDER BY oid::regprocedure::text"
# write_definitions NAME: starts a server from the latest copy, and describes its functions in a file.
write_definitions() {
    start_server "$1"
    sql -c 'CREATE EXTENSION luhn_ext'
    # $libdir is where PostgreSQL looks anyway, so it does not matter whether a script says it.
    sql -c "SELECT replace(pg_get_functiondef(oid), '\$libdir/', ''), obj_description(oid, 'pg_proc') $functions" \
        >"$work/$1.sql"
}
write_definitions code
copy_postgres_with_extension
write_definitions script
expect_that "names, arguments, flags, symbols and comments agree" diff -u "$work/script.sql" "$work/code.sql"
expect "the release build exports the script's symbols and no other function" \
    "$(sql -c "SELECT prosrc $functions" | sort)" \
    "$(nm --dynamic --defined-only "$target/release/libluhn_ext.so" | sed -n 's/.* pg_finfo_//p' | sort)"
expect_that "the extension's version is no later than the packages'" sort --check --version-sort <<<"$sql_version"$'\n'"$version"
expect "the extension's version is that of its newest script" "sql/luhn_ext--$sql_version.sql" \
    "$(printf '%s\n' sql/luhn_ext--*.sql | grep -v -- '--.*--' | sort --version-sort | tail -n 1)"
expect "each earlier version has a direct script to that one" \
    "$(printf '%s\n' sql/luhn_ext--*.sql | grep -vE -- "--.*--|--$sql_version" | sed "s/\.sql$/--$sql_version.sql/")" \
    "$(printf '%s\n' sql/luhn_ext--*--"$sql_version.sql")"
expect "META.json names both versions and the script" "$version $sql_version sql/luhn_ext--$sql_version.sql" \
    "$(sql --set meta="$(cat META.json)" <<<"SELECT concat_ws(' ', meta ->> 'version',
        meta #>> '{provides,luhn_ext,version}', meta #>> '{provides,luhn_ext,file}')
        FROM CAST(:'meta' AS jsonb) AS meta")"
