# shellcheck shell=bash
# Compiling the extension for the chosen PostgreSQL.
# shellcheck source=scripts/lib/setup.sh
source "$(dirname "${BASH_SOURCE[0]}")/setup.sh"

has_rust() { cargo --version &>/dev/null; }

has_libclang() {
    [[ ${LIBCLANG_PATH:-} ]] || compgen -G '/usr/lib*/llvm*/lib*/libclang.so' ||
        compgen -G '/usr/lib*/libclang.so*' || compgen -G '/usr/local/lib*/libclang.so*'
}

# Installs what compiling needs, and points cargo and pgrx at $pg_config.
prepare_build() {
    has_rust || die "missing: Rust. If you have it, run make without sudo; it asks when it must."
    need "a C compiler" build-essential has cc
    need libclang libclang-dev has_libclang
    # With DOCS_RS=1, pgrx uses the bindings that it ships. The tests do that where there are no headers.
    [[ ${DOCS_RS:-} == 1 ]] || need "the PostgreSQL $major server headers" "postgresql-server-dev-$major" \
        test -e "$("$pg_config" --includedir-server)/postgres.h"
    # With these pgrx needs no `cargo pgrx init`, and leaves ~/.pgrx alone.
    export PGRX_PG_CONFIG_PATH=$pg_config PGRX_HOME=$target/pgrx-home
    # pgrx insists on formatting its generated bindings, but a minimal Rust has no rustfmt.
    rustfmt --version &>/dev/null || export RUSTFMT=true
    mkdir -p "$PGRX_HOME"
    # Cargo watches this file, and would rebuild pgrx every time if it were missing.
    [[ -e $PGRX_HOME/config.toml ]] || echo "[configs]" >"$PGRX_HOME/config.toml"
    features=(--no-default-features --features "pg$major")
}

# Only the test of the packages needs cargo-pgrx. It goes under target/, so another version on PATH is left as it is.
need_cargo_pgrx() {
    local pinned
    pinned=$(sed -n 's/^pgrx = { version = "=\([^"]*\)".*/\1/p' Cargo.toml)
    PATH=$target/tools/bin:$PATH
    [[ $(cargo-pgrx pgrx --version 2>/dev/null) == "cargo-pgrx $pinned" ]] && return
    need "OpenSSL headers and pkg-config" "libssl-dev pkg-config" pkg-config openssl
    say "Installing cargo-pgrx $pinned (a few minutes, once)"
    cargo install --locked --debug --root "$target/tools" --version "$pinned" cargo-pgrx
    hash -r
}

# Whether $stage holds a build that is newer than its sources.
is_built() {
    [[ -e $stage/PG_MAJOR && -z $(find src core/src core/Cargo.toml sql Cargo.* luhn_ext.control scripts -newer "$stage/PG_MAJOR") ]]
}

# Makes the release build, and fills $stage with lib/, extension/, the files that users run, and their installer.
build_release() {
    local name options=(--locked --release --lib)
    prepare_build
    # The pgrx for 19 asks for Rust 1.96, but compiles on 1.95.
    ((major < 19)) || options+=(--ignore-rust-version)
    say "Building luhn_ext $version for PostgreSQL $major"
    cargo build "${options[@]}" "${features[@]}"
    rm -rf "$stage"
    install -D -m 755 "$target/release/libluhn_ext.so" "$stage/lib/$library.so"
    # A database that has not been updated still names the library as its own release did.
    for name in luhn_ext $(grep -ohP 'libdir/\Kluhn_ext-[0-9.]+' sql/luhn_ext--*.sql | sort -u); do
        [[ $name == "$library" ]] || ln -s "$library.so" "$stage/lib/$name.so"
    done
    install -D -m 644 -t "$stage/extension" luhn_ext.control sql/luhn_ext--*.sql
    echo "module_pathname = '\$libdir/$library'" >>"$stage/extension/luhn_ext.control"
    # Nothing else that is installed tells the packages with the same SQL objects apart.
    echo "# Package version: $version" >>"$stage/extension/luhn_ext.control"
    install -m 644 sql/{search_cards,clean_column,count_rejected,portable,entries_to_skip}.sql sql/read_csv.py "$stage/"
    install -m 755 scripts/install-files "$stage/"
    echo "$major" >"$stage/PG_MAJOR"
}
