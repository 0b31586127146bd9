# shellcheck shell=bash
# Whether a database that backup.sql filled is still whole.
# shellcheck source=tests/support/majors.sh
source "$(dirname "${BASH_SOURCE[0]}")/majors.sh"

contents() {
    sql -d "$1" -c "SELECT count(*), md5(convert_to(string_agg(a::text, ',' ORDER BY serial), 'UTF8')) FROM accounts AS a" \
        -c "SELECT md5(convert_to(number, 'UTF8')) FROM longest"
}

# remember DATABASE: notes the rows that `survives` must find.
remember() {
    original=$(contents "$1")
    expect_match "there are rows to lose" '^20000\|' "$original"
}

# survives WHAT DATABASE [SCHEMA]
survives() {
    local lookup="SELECT serial FROM accounts WHERE ${3:-luhn}.luhn_normalize(pasted) = '3749'"
    expect "$1: every row is as it was" "$original" "$(contents "$2")"
    expect_match "$1: the index is used" "Scan (using|on) by_digits" "$(sql -d "$2" -c "EXPLAIN $lookup")"
    PGDATABASE=$2 expect_session "$1: the index, CHECK, domain and generated column work" \
        "$lookup ==> 374" \
        "INSERT INTO accounts (pasted) VALUES ('37-49') ==> ERROR 23505" \
        "INSERT INTO accounts (pasted) VALUES ('3748') ==> ERROR 23514" \
        "INSERT INTO accounts (card) VALUES ('3749') ==> ERROR 23514" \
        BEGIN "INSERT INTO accounts VALUES (7992739871) RETURNING number ==> 79927398713" ROLLBACK
}

# upgrade_cluster OLD_BIN: runs pg_upgrade from the stopped server "old" to a server "new" of the
# latest copy, and starts that. Both need --data-checksums, since the default changed in 18.
upgrade_cluster() {
    create_server new --data-checksums
    as_server env --chdir "$work/new" "$bin/pg_upgrade" --username postgres --no-sync --old-bindir "$1" --new-bindir "$bin" \
        --old-datadir "$work/old/data" --new-datadir "$work/new/data" >"$work/upgrade.log" || die "$(cat "$work/upgrade.log")"
    start_server new
}
