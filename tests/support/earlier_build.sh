# shellcheck shell=bash
# Builds an earlier release from its commit, and installs it as it installed itself.
# shellcheck source=tests/support/backup.sh
source "$(dirname "${BASH_SOURCE[0]}")/backup.sh"

# build_earlier_release PACKAGE_VERSION: also makes today's build. Sets $commit, $old, $release and $is_corrected.
build_earlier_release() {
    commit=${commit_of[$1]}
    old=$target/released/$commit
    # This is the version of that release's extension.
    release=$(sed -n "s/^default_version = '\(.*\)'/\1/p" "$(released "$1" luhn_ext.control)")
    # From 0.3.0 on, a release knows the short names of kinds, and has its version in the name of its library.
    [[ $release == 0.[12].0 ]] && is_corrected=f || is_corrected=t
    choose_postgres
    build_release
    say "Building luhn_ext $1"
    mkdir -p "$old"
    git archive "$commit" | tar --extract --directory "$old"
    # Under another name, it can share the compiled dependencies and not overwrite our library.
    sed -i "s/^\[lib\]$/&\nname = \"released_$commit\"/" "$old/Cargo.toml"
    grep -qxF '[workspace]' "$old/Cargo.toml" || echo "[workspace]" >>"$old/Cargo.toml"
    cargo build --locked --release --lib "${features[@]}" --manifest-path "$old/Cargo.toml" --target-dir "$target"
}

# Makes a copy of PostgreSQL as that release installed itself.
copy_postgres_with_release() {
    local lib extension
    copy_postgres
    lib=$("$bin/pg_config" --pkglibdir) extension=$("$bin/pg_config" --sharedir)/extension
    install "$target/release/libreleased_$commit.so" "$lib/luhn_ext.so"
    install -m 644 "$old"/luhn_ext.control "$old"/sql/luhn_ext--*.sql "$extension"
    if [[ $is_corrected == t ]]; then
        mv "$lib/luhn_ext.so" "$lib/luhn_ext-$release.so"
        ln -s "luhn_ext-$release.so" "$lib/luhn_ext.so"
        echo "module_pathname = '\$libdir/luhn_ext-$release'" >>"$extension/luhn_ext.control"
    fi
}

# refresh_statement USE: prints the statement that docs/upgrading.md gives for that use of a corrected answer.
refresh_statement() { grep -oP "^\| $1[^|]*\| \`\K[^\`]*" docs/upgrading.md; }
