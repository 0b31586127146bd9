# shellcheck shell=bash
# What the test scripts share: throwaway servers and assertions. A failed assertion ends the script.
# shellcheck source=scripts/lib/server.sh
source "$(dirname "${BASH_SOURCE[0]}")/../../scripts/lib/server.sh"
# shellcheck source=tests/support/releases.sh
source "$(dirname "${BASH_SOURCE[0]}")/releases.sh"

# The Python tests import their shared code from here.
export PYTHONPATH=$root/tests/support

passed() { echo "ok - $1"; }

# expect WHAT EXPECTED ACTUAL
expect() {
    [[ $2 == "$3" ]] || die "$1"$'\n'"expected: $2"$'\n'"     got: $3"
    passed "$1"
}

# expect_match WHAT REGEX ACTUAL
expect_match() {
    [[ $3 =~ $2 ]] || die "$1"$'\n'"expected to match: $2"$'\n'"got: $3"
    passed "$1"
}

# expect_that WHAT COMMAND...
expect_that() {
    "${@:2}" || die "$1"$'\n'"failed: ${*:2}"
    passed "$1"
}

# expect_session WHAT STEP...: runs the steps on one connection, and gives up after five minutes.
# A step is "STATEMENT ==> RESULT", or a bare statement that must print nothing. The result of a
# statement that fails is "ERROR" and its SQLSTATE.
expect_session() {
    local what=$1 step expected results
    shift
    mapfile -t results < <(
        printf '%s\n;\n\\echo <end>\n' "${@% ==> *}" |
            timeout 300 psql --no-psqlrc --quiet --no-align --tuples-only --set VERBOSITY=sqlstate 2>&1 |
            sed 's/^ERROR: */ERROR /' | paste -sd ' ' | sed -E 's/ ?<end> ?/\n/g'
    )
    for step; do
        expected=
        [[ $step != *' ==> '* ]] || expected=${step##* ==> }
        [[ ${results[0]-no answer} == "$expected" ]] || die "$what"$'\n'"step: $step"$'\n'" got: ${results[0]-no answer}"
        results=("${results[@]:1}")
    done
    passed "$what"
}

# is_true QUERY
is_true() { [[ $(sql -c "$1") == t ]]; }

# cancel NAME: cancels the query of the client with that PGAPPNAME.
cancel() { sql -c "SELECT pg_cancel_backend(pid) FROM pg_stat_activity WHERE application_name = '$1'" >/dev/null; }

# wait_until COMMAND...: polls for up to five minutes. The limit only keeps a failure from hanging.
wait_until() {
    local deadline=$((SECONDS + 300))
    until "$@"; do
        ((SECONDS < deadline)) || die "gave up waiting for: $*"
        sleep 0.05
    done
}

# block PAGE TEXT: prints the one block of code in docs/PAGE.md that has the text.
block() {
    text=$2 awk '
        /^```(sh|sql)/ { code = ""; is_inside = 1; next }
        /^```/ && is_inside { is_inside = 0; if (index(code, ENVIRON["text"])) { printf "%s", code; found++ } }
        is_inside { code = code $0 "\n" }
        END { exit found != 1 }' "docs/$1.md" || die "docs/$1.md does not have exactly one block with: $2"
}

# can_dump: pg_dump refuses a server that is newer than itself, as the test server for 19 is.
can_dump() { (($(pg_dump --version | grep -oP '\d+' | head -n 1) >= major)); }

# Prints the rows of the installed count.
count_rejected() { psql -XqAt -f "$("$bin/pg_config" --sharedir)/luhn_ext/count_rejected.sql"; }

# failure_of COMMAND...: prints all that the command prints, if it fails. That also stays in $work/output.
failure_of() { if "$@" &>"$work/output"; then echo 'it did not fail'; else cat "$work/output"; fi; }

lines() { printf '%s\n' "$@"; }
