"""Runs sql/clean_column.sql, and other sessions beside it."""

import subprocess
import tempfile
import time
from pathlib import Path

from database import PSQL, value_of

SCRIPT = Path("sql/clean_column.sql").read_text(encoding="utf-8")
CARD, MARK = "4111 1111 1111 1111", "[****1111]"
PIPES = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}


def start(
    relation: str, *options: str, patience: str = "30 seconds", **variables: str
) -> subprocess.Popen[str]:
    """Unless told otherwise, it applies to the column body. A shorter patience saves waiting."""
    variables = {"relation": relation, "field": "body", "apply": "yes"} | variables
    settings = (f"--set={name}={value}" for name, value in variables.items())
    with tempfile.TemporaryFile("w+", encoding="utf-8") as file:
        file.write(SCRIPT.replace("30 seconds", patience))
        file.seek(0)
        command = ["psql", "-XqAt", *settings, *options, "--file=-"]
        return subprocess.Popen(command, stdin=file, **PIPES)


def finish(process: subprocess.Popen[str]) -> subprocess.CompletedProcess[str]:
    stdout, stderr = process.communicate(timeout=300)
    return subprocess.CompletedProcess(process.args, process.returncode, stdout, stderr)


def clean(relation: str, *options: str, **variables: str) -> subprocess.CompletedProcess[str]:
    return finish(start(relation, *options, **variables))


def wait_until(query: str) -> None:
    """The limit only keeps a failure from hanging."""
    deadline = time.monotonic() + 120
    while value_of(f"SELECT EXISTS ({query})") != "t":
        assert time.monotonic() < deadline, f"gave up waiting for: {query}"
        time.sleep(0.02)


class Session:
    """A connection that stays open. A statement that fails raises an error."""

    def __init__(self, user: str = "owner") -> None:
        self.psql = subprocess.Popen([*PSQL, "-U", user], stdin=subprocess.PIPE, **PIPES)

    def send(self, statements: str) -> None:
        print(statements, ";\n\\echo done", file=self.psql.stdin, flush=True)

    def wait(self) -> None:
        while (line := self.psql.stdout.readline()) != "done\n":
            assert line, f"a statement failed: {self.psql.stderr.read()}"

    def run(self, statements: str) -> "Session":
        self.send(statements)
        self.wait()
        return self

    def close(self) -> None:
        self.psql.communicate()
