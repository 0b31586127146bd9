# shellcheck shell=bash
# The notices of the crates in the library, gathered from their sources. Call prepare_build first.
# shellcheck source=scripts/lib/build.sh
source "$(dirname "${BASH_SOURCE[0]}")/build.sh"

# Prints a line for each crate: its name, version, folder and license.
crates() {
    local manifests name release license
    manifests=$(cargo metadata --locked --format-version 1 --filter-platform "$(rustc --print host-tuple)" "${features[@]}" |
        grep -oP '"manifest_path":"\K[^"]*(?=/Cargo.toml")')
    cargo tree --locked "${features[@]}" --edges normal,no-proc-macro --prefix none --format '{p} {l}' |
        grep -v -e '^luhn[_-]' -e '(\*)$' | sort -u | while read -r name release license; do
        printf '%s\t%s\t%s\t%s\n' "$name" "$release" "$(grep -F "/$name-${release#v}" <<<"$manifests")" "$license"
    done
}

# notices CRATES APACHE: the Apache License is long and the same for all, so it is named as the file APACHE.
notices() {
    local list=$1 name release folder license files file
    printf '\nThe library holds code of the Rust standard library (MIT or Apache-2.0, copyright the Rust\n'
    printf 'Project Developers) and of these crates. The Apache License 2.0 is in %s.\n' "$2"
    while IFS=$'\t' read -r name release folder license; do
        printf '\n==== %s %s (%s)\n' "$name" "$release" "$license"
        mapfile -t files < <(find "$folder" -maxdepth 2 -type f -ipath "$folder/*licen[cs]e*" -o \
            -type f \( -iname 'copy[ir]*' -o -iname 'notice*' \) ! -name '*.rs' | sort)
        for file in "${files[@]}"; do
            is_apache "$file" || printf '\n%s\n' "$(cat "$file")"
        done
        ((${#files[@]} == 0)) || continue
        # This crate ships no license file. Its holders are in its source, or else in its manifest.
        [[ $license == MIT ]] || die "$name has no license file, and is not under the MIT license"
        echo
        grep -oP '^//LICENSE \K.*Copyright.*' "$folder/src/lib.rs" ||
            tr -d '\n' <"$folder/Cargo.toml" | grep -oP 'authors = \[\K[^]]*' | grep -oP '"\K[^",]+(?=")' | sed 's/^/Copyright /' ||
            die "found no copyright holder for $name"
        # The file of itoa has the terms alone.
        printf '\n%s\n' "$(cat "$(itoa_folder "$list")/LICENSE-MIT")"
    done <<<"$list"
}

is_apache() { grep -q 'TERMS AND CONDITIONS FOR USE, REPRODUCTION' "$1"; }

# itoa_folder CRATES
itoa_folder() { awk -F '\t' '$1 == "itoa" { print $3 }' <<<"$1"; }
