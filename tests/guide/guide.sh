#!/usr/bin/env bash
# The steps of docs/cards-in-text.md on a shop's database, and the same checks on a copy of that page with faults in it.
# With --no-control, it leaves out the second.
source "$(dirname "$0")/../support/lib.sh"

serve_extension main autovacuum_naptime=1
need_python
if ! sql -c 'CREATE EXTENSION hstore' -c "SELECT '<a/>'::xml" &>/dev/null; then
    echo "skipped - the steps of the guide: this PostgreSQL $major server has no hstore or no xml"
    exit
fi
createdb shop
PGDATABASE=shop python3 tests/guide/guide.py docs/cards-in-text.md
[[ ${1:-} != --no-control ]] || exit 0

sed --regexp-extended --file tests/guide/guide_faults.sed docs/cards-in-text.md >"$work/faulty.md"
createdb faulty
PGDATABASE=faulty python3 tests/guide/guide.py "$work/faulty.md" >"$work/results" 2>&1 && die "the page with faults passed"
expect_match "the checks run to their end on the page with faults" 'not ok - rows that a policy hides' "$(cat "$work/results")"
# Its job is always green, so that the checks which need a red one fail.
expect "and all but one of them fail" "ok - the nightly job is green" "$(grep '^ok' "$work/results")"
