"""Runs the guide's step for triggers beside writers and beside autovacuum."""

import re
import subprocess
import time

from database import PSQL, run
from results import report

GAVE_UP = re.compile("canceling statement due to (lock|statement) timeout")
TRIES = 100


def errors_of(statements: str) -> str:
    """Runs them in one transaction, as psql -1 or a migration tool would."""
    command = [*PSQL, "--single-transaction", "--file=-"]
    printed = subprocess.run(command, input=statements, text=True, capture_output=True).stderr
    # A BEGIN, COMMIT or ROLLBACK among them gets a warning.
    return re.sub(r".*WARNING: .* transaction in progress\n", "", printed)


def errors_of_a_try(triggers: str) -> str:
    return errors_of(triggers.replace("COMMIT;", "ROLLBACK;"))


def run_until_it_gets_its_locks(statements: str) -> None:
    """The page says to try again when the step gives up."""
    for _ in range(TRIES):
        errors = errors_of(statements)
        if not GAVE_UP.search(errors):
            break
    assert not errors, errors


def start_writer(table: str, then: str) -> subprocess.Popen[str]:
    """The writer locks the table. As soon as the step waits for any lock, it goes on."""
    script = f"""
        BEGIN; SET LOCAL statement_timeout = '5min';
        LOCK ONLY support.{table} IN ROW EXCLUSIVE MODE;
        \\echo locked
        DO $$ BEGIN
            WHILE NOT EXISTS (SELECT FROM pg_locks WHERE mode ~ '^Share(Row|Lock)' AND NOT granted)
            LOOP PERFORM pg_sleep(0.01); END LOOP;
        END $$;
        {then}; COMMIT;"""
    pipe = subprocess.PIPE
    writer = subprocess.Popen(PSQL, stdin=pipe, stdout=pipe, stderr=pipe, text=True)
    writer.stdin.write(script)
    writer.stdin.close()
    assert writer.stdout.readline() == "locked\n"
    return writer


def lock(table: str, option: str = "") -> str:
    return f"LOCK ONLY support.{table} IN ROW EXCLUSIVE MODE {option}"


def failures_beside_writers(triggers: str, plans: dict[str, str]) -> list[str]:
    """Each plan is the table that a writer holds, and what it does next."""
    writers = [start_writer(table, then) for table, then in plans.items()]
    errors = []
    while any(writer.poll() is None for writer in writers):
        errors.append(errors_of_a_try(triggers))
    failures = [error for error in errors if "ERROR" in error and not GAVE_UP.search(error)]
    return failures + [writer.stderr.read() for writer in writers if writer.returncode != 0]


def triggers_cannot_deadlock(triggers: str) -> bool:
    # A writer of tickets must find the audit table free. For one that takes the other order, the
    # step must give up before either of them is taken for the victim of a deadlock.
    cases = {
        "a writer in the usual order": {"tickets": lock("audit", "NOWAIT")},
        "a writer in the other order": {"audit": lock("tickets")},
        "that writer, while two partitions are held in turn": {
            "tickets_0": "SELECT pg_sleep(0.37)",
            "tickets_1": "SELECT pg_sleep(0.74)",
            "audit": lock("tickets"),
        },
    }
    failures = [
        f"{case}: {failure}"
        for case, plans in cases.items()
        for failure in failures_beside_writers(triggers, plans)
    ]
    return report("step 5 deadlocks with no writer", failures)


def triggers_outwait_autovacuum(triggers: str) -> bool:
    """These options make autovacuum start on the partition at once, and take minutes."""
    options = {"threshold": 0, "scale_factor": 0, "cost_delay": 100, "cost_limit": 1}
    settings = ", ".join(f"autovacuum_vacuum_{name} = {value}" for name, value in options.items())
    run(f"""
        ALTER TABLE support.tickets_1 SET ({settings});
        BEGIN; UPDATE support.tickets_1 SET id = id; ROLLBACK;""")
    is_running = "SELECT 1 FROM pg_stat_progress_vacuum WHERE relid = 'support.tickets_1'::regclass"
    deadline = time.monotonic() + 300
    while not run(is_running):
        assert time.monotonic() < deadline, "autovacuum did not start"
        time.sleep(0.1)
    # On a busy machine, the 400 ms can run out with no wait at all. So it gets three tries.
    errors = []
    while len(errors) < 3 and (error := errors_of_a_try(triggers)):
        errors.append(error)
    run("ALTER TABLE support.tickets_1 SET (autovacuum_enabled = off)")
    return report("step 5 gets its locks during an autovacuum", errors[2:])
