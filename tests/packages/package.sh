#!/usr/bin/env bash
# From a fresh clone of HEAD: make install, PGXN, cargo pgrx, the tarball and the Debian package each give
# a working extension, and removing each leaves nothing behind. All go into a private copy of PostgreSQL.
source "$(dirname "$0")/../support/lib.sh"

choose_postgres
prepare_build
need git git has git
copy_postgres
start_server main
git clone --quiet "file://$root" "$work/clone"
# The dependencies that are compiled already are the same for the clone.
mkdir "$work/clone/target"
[[ ! -d $target/release ]] || cp -a "$target/release" "$work/clone/target"
in_clone() { env -u CARGO_TARGET_DIR make --no-print-directory -C "$work/clone" "$@" PG_CONFIG="$bin/pg_config"; }
files() { find "$prefix" | sort; }
# A whole installation has these. PGXN tries the second to see whether it needs sudo.
mkdir -p "$prefix/usr/share/doc/other-package" "$("$bin/pg_config" --libdir)"
# No removal may take these, though their names are like ours.
touch "$("$bin/pg_config" --pkglibdir)/luhn_ext-2fa.so" "$("$bin/pg_config" --sharedir)/extension/luhn_ext--0.3.0--mine.sql"
files >"$work/before"

works() {
    expect_session "$1 gives a working extension" \
        'CREATE EXTENSION luhn_ext' "SELECT luhn_append(374) ==> 3749" "SELECT luhn_valid('18') ==> t" 'DROP EXTENSION luhn_ext'
}
# This holds for every route but cargo pgrx, which ships no earlier version and none of the files that users run.
is_complete() {
    local earlier file
    for earlier in $(printf '%s\n' sql/luhn_ext--*--*.sql | cut -d - -f 3 | sort -u); do
        expect_session "$1 can create version $earlier, and update it" \
            "CREATE EXTENSION luhn_ext VERSION '$earlier'" "SELECT luhn_append(374) ==> 3749" \
            'ALTER EXTENSION luhn_ext UPDATE' "SELECT luhn_append(374::real), luhn_clean_cards('') ==> 3749|" 'DROP EXTENSION luhn_ext'
    done
    for file in {search_cards,clean_column,count_rejected,portable,entries_to_skip}.sql read_csv.py; do
        expect_that "$1 carries $file" cmp "sql/$file" "$("$bin/pg_config" --sharedir)/luhn_ext/$file"
    done
    expect_session "$1 answers to the library's first name" "LOAD '\$libdir/luhn_ext'"
}
is_gone() { expect_that "$1 leaves nothing behind" diff "$work/before" <(files); }

in_clone install
works "make install"
is_complete "make install"
in_clone uninstall
is_gone "make uninstall"

mkdir "$work/no-rust"
ln -s /bin/false "$work/no-rust/cargo"
PATH=$work/no-rust:$PATH in_clone install
works "make install without Rust, after a build,"
in_clone uninstall

in_clone package

# The other routes compile in the clone's folder too, which spares them its dependencies.
export CARGO_TARGET_DIR=$work/clone/target
need_venv
"$venv/bin/pip" install --quiet pgxnclient==1.3.2
in_clone dist
pgxn() { "$venv/bin/pgxn" "$1" --pg_config "$bin/pg_config" "${@:2}" "$work/clone/target/package/luhn_ext-$version.zip"; }
pgxn install --nosudo
works "pgxn install"
# Twice, since the tests must leave a server as they found it.
for run in first second; do
    expect_match "pgxn check passes the $run time" 'All [0-9]+ tests passed' "$(pgxn check --host "$PGHOST" 2>&1)"
done
pgxn uninstall --nosudo
is_gone "pgxn uninstall"
expect_match "make installcheck fails without the extension" 'error: pg_regress failed' "$(in_clone installcheck 2>&1 | grep ^error:)"

# Cargo would take the library that pgxn built, from another folder, for the clone's own.
touch "$work/clone/src/lib.rs"
need_cargo_pgrx
(cd "$work/clone" && PGRX_HOME=$CARGO_TARGET_DIR/pgrx-home CARGO_PGRX_DISABLE_GC_SECTIONS_WORKAROUND=1 \
    cargo pgrx package --pg-config "$bin/pg_config" "${features[@]}" --out-dir "$work/pgrx")
expect "cargo pgrx package has the library, the script and the upgrade scripts" \
    "$(cd sql && printf '%s\n' "$library.so" luhn_ext.control "luhn_ext--$sql_version.sql" luhn_ext--*--*.sql | sort)" \
    "$(find "$work/pgrx" -type f -printf '%f\n' | sort)"
cp -R "$work/pgrx$prefix/." "$prefix"
works "cargo pgrx package"
in_clone uninstall

mkdir "$work/tarball"
tar --extract --file "$work"/clone/target/package/*.tar.gz --directory "$work/tarball" --strip-components 1
# has_notices WHAT FILE: for a crate with a license file, and for one without.
has_notices() {
    for notice in '==== itoa ' 'Copyright (c) 2018 myrrlyn' 'Copyright 2019-2021 ZomboDB' 'Permission is hereby granted'; do
        expect_that "$1 carries the crates' notices: $notice" grep -qF "$notice" "$2"
    done
}
has_notices "the tarball" "$work/tarball/LICENSE"
"$work/tarball/install-files" install "$bin/pg_config"
works "the tarball"
is_complete "the tarball"
"$work/tarball/install-files" uninstall "$bin/pg_config"
is_gone "the tarball's uninstall"
echo 9 >"$work/tarball/PG_MAJOR"
expect_match "the tarball refuses another major version" "are for PostgreSQL 9, not" \
    "$("$work/tarball/install-files" install "$bin/pg_config" 2>&1)"

if [[ $("$pg_config" --bindir) != /usr/lib/postgresql/* ]]; then
    say "Not testing the Debian package: $pg_config is not Debian's"
    exit
fi
package=postgresql-$major-luhn-ext
deb=$work/clone/target/package/${package}_${version}_$(dpkg --print-architecture).deb
expect_match "Depends names the server and the libraries" "^postgresql-$major, libc6 \(>= [0-9.]+\), libgcc-s1 " \
    "$(dpkg-deb --field "$deb" Depends)"
need lintian lintian has lintian
expect_that "lintian finds no error and no warning" lintian --allow-root --fail-on error,warning "$deb"
# dpkg works on the copy, with a copy of the list of installed packages to check Depends against.
mkdir -p "$work"/dpkg/{info,updates}
cp /var/lib/dpkg/status "$work/dpkg"
private_dpkg() {
    PATH=$PATH:/usr/sbin:/sbin dpkg --instdir "$prefix" --admindir "$work/dpkg" --log /dev/null \
        --force-not-root "$@" 2> >(grep -v 'files list file for package' >&2)
}
private_dpkg --install "$deb"
works "the Debian package"
is_complete "the Debian package"
has_notices "the Debian package" "$prefix/usr/share/doc/$package/copyright"
expect_that "its md5sums are right" env --chdir "$prefix" md5sum --check --quiet "$work/dpkg/info/$package.md5sums"
private_dpkg --remove "$package"
is_gone "dpkg --remove"
