#!/usr/bin/env bash
# make demo and make psql work, keep to themselves, and leave nothing, however they end.
source "$(dirname "$0")/../support/lib.sh"

choose_postgres
build_release
need ps procps has pgrep
export TMPDIR=$work/tmp
mkdir -m 755 "$TMPDIR"
nothing_is_left() { expect "$1 leaves no file or process" "" "$(ls -A "$TMPDIR"; pgrep -af "$TMPDIR")"; }
installation() { find "$("$pg_config" --pkglibdir)" "$("$pg_config" --sharedir)" -printf '%p %T@\n' | sort; }
installation >"$work/before"

expect_match "make demo validates, refuses and generates" \
    '3749 +\| t.*violates check constraint.*INSERT 0 1000000.*Time: ' "$(make demo 2>&1)"
nothing_is_left "make demo"

expect_match "make psql has the extension and no TCP port, whatever the environment says" '3749 +\| none' \
    "$(PGHOST=$work/nowhere PGSERVICE=none make psql 2>&1 \
        <<<"SELECT luhn_append(374), coalesce(nullif(current_setting('listen_addresses'), ''), 'none');")"
nothing_is_left "make psql"

expect_match "a failure is reported" 'Error 3' "$(make psql 2>&1 <<<$'\\set ON_ERROR_STOP on\nSELECT 1 / 0;')"
nothing_is_left "a failure"

# Like a terminal, this signals the whole process group.
for signal in INT TERM HUP; do
    setsid env --default-signal make demo &>"$work/log" &
    wait_until grep -qs 'Starting a throwaway' "$work/log"
    wait_until compgen -G "$TMPDIR/*/main/.s.PGSQL.5432" >/dev/null
    kill "-$signal" -- "-$!"
    wait $! 2>/dev/null && die "make demo ignored SIG$signal"
    has_ended() { ! pgrep --session $! --runstates R,S,D >/dev/null; }
    wait_until has_ended
    nothing_is_left "SIG$signal"
    rm "$work/log"
done
expect_that "the real installation is untouched" diff "$work/before" <(installation)

copy_postgres
if ((EUID == 0)); then
    start_server main
    expect "as root, the servers' user can change its own folder and nothing else" "$work/main" \
        "$(as_server find "$work" ! -type l \( -user "$server_user" -o -writable \) -print -prune)"
fi

# The official container image keeps this file outside the share folder, behind a relative link.
share=$("$bin/pg_config" --sharedir)
mv "$share/postgresql.conf.sample" "$share/.."
ln -s ../postgresql.conf.sample "$share"
# from_copy [WRAPPER...]: runs the commands on stdin in a new shell, with a server from a copy of that copy.
from_copy() { "$@" bash -c "source tests/support/lib.sh; pg_config=$bin/pg_config major=$major; copy_postgres; start_server linked; $(cat)"; }
expect "a server starts from an installation with such a link" 1 "$(from_copy <<<"sql -c 'SELECT 1'")"

# A stopped process cannot shut down, so stop_server must still be waiting when it is continued.
((EUID != 0)) || expect "without CAP_SYS_PTRACE, stop_server waits for the server" waited "$(
    from_copy setpriv --bounding-set -sys_ptrace <<'SHELL'
pid=$(head -n 1 "$PGHOST/data/postmaster.pid")
kill -STOP "$pid"
(sleep 1; kill -CONT "$pid") &
stop_server "$PGHOST/data"
[[ -e $PGHOST/data/postmaster.pid ]] || echo waited
SHELL
)"

# A system with neither apt nor a compiler.
mkdir "$work/path"
for tool in bash dirname realpath sed grep cargo; do ln -s "$(command -v "$tool")" "$work/path"; done
expect_match "without apt, what is missing is named" 'missing: a C compiler' \
    "$(PG_CONFIG=$("$pg_config" --bindir)/pg_config PATH=$work/path scripts/build 2>&1)"
