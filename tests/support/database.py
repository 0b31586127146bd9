"""Runs psql on the current database. A statement that fails raises an error."""

import json
import re
import subprocess

PSQL = ["psql", "--no-psqlrc", "-qAt", "--set=ON_ERROR_STOP=1"]


def ask(query: str) -> list:
    """Returns the JSON array that the query gives."""
    return json.loads(subprocess.check_output(PSQL, input=query, encoding="utf-8"))


def run(statements: str) -> list[list[str]]:
    """Returns the cells of each line that the statements print."""
    output = subprocess.check_output([*PSQL, "-F\t"], input=statements, text=True)
    return [line.split("\t") for line in output.splitlines()]


def value_of(query: str) -> str:
    ((value,),) = run(query)
    return value


def is_pg_dump_too_old() -> bool:
    """pg_dump refuses a server that is newer than itself."""
    version = subprocess.check_output(["pg_dump", "--version"], text=True)
    return int(re.findall(r"\d+", version)[0]) < int(value_of("SHOW server_version_num")) // 10000
