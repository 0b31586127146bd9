"""Runs the guide's step for triggers in one transaction, as psql -1 or a migration tool would."""

import subprocess

from carriers import PSQL, report

GAVE_UP = "canceling statement due to lock timeout"
TRIES = 100


def errors_of(statements: str) -> str:
    command = [*PSQL, "--single-transaction", "--file=-"]
    return subprocess.run(command, input=statements, text=True, capture_output=True).stderr


def run_until_it_gets_its_locks(statements: str) -> None:
    """The page says to try again when the step gives up."""
    for _ in range(TRIES):
        errors = errors_of(statements)
        if GAVE_UP not in errors:
            break
    assert not errors, errors


def failures_beside_a_writer(triggers: str, first: str, second: str, option: str) -> list[str]:
    """The writer locks one table, and the second just when the step waits for the first."""
    script = f"""
        BEGIN; SET LOCAL statement_timeout = '5min';
        LOCK support.{first} IN ROW EXCLUSIVE MODE;
        \\echo locked
        DO $$ BEGIN
            WHILE NOT EXISTS (
                SELECT FROM pg_locks WHERE relation = 'support.{first}'::regclass AND NOT granted
            ) LOOP PERFORM pg_sleep(0.01); END LOOP;
        END $$;
        LOCK support.{second} IN ROW EXCLUSIVE MODE {option};
        COMMIT;"""
    pipe = subprocess.PIPE
    writer = subprocess.Popen(PSQL, stdin=pipe, stdout=pipe, stderr=pipe, text=True)
    with writer:
        writer.stdin.write(script)
        writer.stdin.close()
        assert writer.stdout.readline() == "locked\n"
        errors = []
        while writer.poll() is None:
            errors.append(errors_of(f"{triggers}\nROLLBACK;"))
        failures = [error for error in errors if "ERROR" in error and GAVE_UP not in error]
        if writer.returncode != 0:
            failures.append(f"the writer failed: {writer.stderr.read()}")
    return failures


def triggers_cannot_deadlock(triggers: str) -> bool:
    # A writer of tickets must find the audit table free. For one that takes the other order, the
    # step must give up before either of them is taken for the victim of a deadlock.
    failures = failures_beside_a_writer(triggers, "tickets", "audit", "NOWAIT")
    failures += failures_beside_a_writer(triggers, "audit", "tickets", "")
    return report("in one transaction, step 5 deadlocks with no writer", failures)
