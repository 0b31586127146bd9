# shellcheck shell=bash
# Whether a database that hosted.sql filled is still whole.
# shellcheck source=tests/support/backup.sh
source "$(dirname "${BASH_SOURCE[0]}")/backup.sh"

# portable DATABASE [FILE]: runs sql/portable.sql, or another copy of it, in the schema $schema.
schema=luhn
portable() {
    sql -d "$1" -c 'SET client_min_messages = warning' -c "CREATE SCHEMA IF NOT EXISTS $schema" -c "SET search_path = $schema" \
        -f "${2:-sql/portable.sql}"
}

# recipe HEADING N: prints the Nth block of code after that heading of docs/hosted.md, for the schema $schema.
recipe() {
    awk -v heading="## $1" -v wanted="$2" '
        index($0, heading) == 1 { is_after = 1 }
        /^```/ { is_inside = is_after && /^```(sh|sql)/ && ++count == wanted; next }
        is_inside' "${page:-docs/hosted.md}" | sed "s/^schema=public/schema=$schema/; s/'public', name/'$schema', name/"
}

# move DIRECTION FROM TO [SED_SCRIPT]: runs the move to_extension, back or to_pg_tle as the page has it, between those databases.
move() {
    local commands
    case $1 in
    to_extension) commands=$(recipe Moving 1 | sed -E "s/ native( |$)/ $3\1/") ;;
    back) commands=$(recipe Moving 2 | sed -E "s/ native( |$)/ $2\1/; s/ portable( |$)/ $3\1/") ;;
    to_pg_tle) commands=$(recipe 'As an extension' 4 | sed -E "s/ tle / $3 /") ;;
    esac
    [[ $commands ]] || die "docs/hosted.md has no move $1"
    ln -sfn "$root/sql" "$work/sql"
    PGDATABASE=$2 env --chdir "$work" sh -c "$(sed "${4:-}" <<<"$commands")"
}

# Puts the stand-in for pg_tle into the latest copy of PostgreSQL, with a link for each file that it may come to write.
provide_pg_tle() {
    local extension from file
    extension=$("$bin/pg_config" --sharedir)/extension
    server_folder pg_tle
    sed "s|FOLDER|$work/pg_tle|" tests/support/pg_tle.sql | install -m 644 /dev/stdin "$extension/pg_tle--1.sql"
    install -m 644 /dev/stdin "$extension/pg_tle.control" <<<"default_version = '1'"$'\n'"schema = pgtle"
    for from in "${!commit_of[@]}"; do
        for file in luhn_ext{.control,"--$version.sql","--$from.sql","--$from--$version.sql"}; do
            ln -sf "$work/pg_tle/$file" "$extension/$file"
        done
    done
}

# fill DATABASE: adds the objects and rows that `hosts` must find.
fill() {
    sed "s/luhn\./$schema./g" tests/support/hosted.sql | sql -d "$1"
    hosted=$(contents "$1")
}

# hosts WHAT DATABASE LANGUAGE
hosts() {
    local lookup="SELECT serial FROM accounts WHERE $schema.luhn_append(serial) = '3749'"
    expect "$1: every row is as it was" "$hosted" "$(contents "$2")"
    expect_match "$1: the index is used" "Scan (using|on) by_number" "$(sql -d "$2" -c "EXPLAIN $lookup")"
    PGDATABASE=$2 expect_session "$1: the functions are in $3, and all that uses them works" \
        "SELECT DISTINCT lanname FROM pg_proc JOIN pg_language AS l ON l.oid = prolang WHERE proname = 'luhn_append' ==> $3" \
        "$lookup ==> 374" \
        "INSERT INTO accounts VALUES (374) ==> ERROR 23505" \
        "INSERT INTO accounts (pasted) VALUES ('3748') ==> ERROR 23514" \
        "INSERT INTO accounts (card) VALUES ('3748') ==> ERROR 23514" \
        BEGIN "INSERT INTO accounts VALUES (7992739871) RETURNING number ==> 79927398713" ROLLBACK
}
