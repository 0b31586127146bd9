"""What sql/search_cards.sql costs, for one large table and for many small ones."""

import statistics
from concurrent.futures import ThreadPoolExecutor

from data import CARD, NOTE, series
from ratios import Comparison, Contender, race
from session import Session, check, progress

KEEP = "-v keep='SIRET [0-9]{14}'"
DOCUMENT = f"json_build_object('id', g, 'tags', ARRAY['parcel', 'late'], 'note', {NOTE})"
#: The value of each type, and a direct test of it.
OTHER_TYPES = {
    "jsonb": (DOCUMENT, "luhn_clean_cards(v) <> v"),
    "json": (DOCUMENT, "luhn_clean_cards(v)::text <> v::text"),
    "bigint": (f"CASE g % 1000 WHEN 0 THEN {CARD} ELSE g END", "luhn_has_card(v::text)"),
}


def direct(table: str, test: str, rows: int) -> Contender:
    query = (
        f"SET max_parallel_workers_per_gather = 2; SELECT count(*) FROM {table} WHERE {test}; "
        "RESET max_parallel_workers_per_gather"
    )
    return Contender(f"`WHERE {test}`", query, rows, rows // 1000)


def script(label: str, options: str, rows: int, answer: str) -> Contender:
    """It runs in a psql of its own, as the page says, so its time includes connecting."""
    command = (
        "PGOPTIONS='-c max_parallel_workers_per_gather=2' "
        f"psql -XqAt {options} -f sql/search_cards.sql 2>/dev/null"
    )
    return Contender(label, f"\\! {command}\n", rows, answer)


def one_table(session: Session, rows: int, rounds: int) -> list[Comparison]:
    session.run(f"""
        CREATE UNLOGGED TABLE tickets AS
        SELECT g AS id, g % 2 = 0 AS is_open, now() AS opened, 'Order ' || g AS a, {NOTE} AS b
        FROM (SELECT generate_series(1, {rows}) AS g) AS series;
        VACUUM (FREEZE, ANALYZE) tickets""")
    hits = rows // 1000
    answer = f"public.tickets|b|{hits}|"
    table = "-v tables=^public.tickets$"
    default = script(f"`search_cards.sql`, {rows:,} rows", table, rows, answer)
    keep = script("The same with `keep`", f"{table} {KEEP}", rows, answer)
    query = direct("tickets", "luhn_has_card(a) OR luhn_has_card(b)", rows)
    race(session, [default, keep, query], rounds)
    session.run("DROP TABLE tickets")
    return [Comparison(default, query, 1.15), Comparison(keep, query, 1.5)]


def other_type(session: Session, name: str, rows: int, rounds: int) -> Comparison:
    """A column that is not text, and so is read in another way."""
    value, test = OTHER_TYPES[name]
    session.run(f"""
        CREATE UNLOGGED TABLE typed AS SELECT ({value})::{name} AS v FROM {series(1, rows)};
        VACUUM (FREEZE, ANALYZE) typed""")
    answer = f"public.typed|v|{rows // 1000}|"
    search = script(f"The search with `keep`, `{name}`", f"-v tables=typed {KEEP}", rows, answer)
    query = direct("typed", test, rows)
    race(session, [search, query], rounds)
    session.run("DROP TABLE typed")
    return Comparison(search, query, None)


def many_tables(session: Session, count: int, rounds: int = 2) -> Comparison:
    """The times are for one table, so flat is 1.

    Each count has a database of its own. In a shared one, both would pay for the larger catalog.
    """

    def search(tables: int) -> Contender:
        database = f"with_{tables}_tables"
        session.run(f"CREATE DATABASE {database}")
        with Session() as other:
            other.run(f"""\\connect {database}
                CREATE EXTENSION luhn_ext; SET synchronous_commit = off;
                SELECT format('CREATE TABLE t%s AS SELECT %s AS b', g,
                              CASE g WHEN 1 THEN 4111111111111111 ELSE g END || '::varchar(20)')
                FROM generate_series(1, {tables}) AS g \\gexec
                ANALYZE pg_class, pg_type, pg_attribute; CHECKPOINT""")
        label = f"`search_cards.sql`, {tables:,} tables"
        return script(label, f"-d {database}", tables, "public.t1|b|1|")

    many, few = search(count), search(count // 40)
    progress(many.label)

    def time(contender: Contender, where: Session) -> float:
        answer, seconds = where.timed(contender.sql)
        check(contender.label, answer, contender.answer)
        return seconds * 1e9 / contender.rows

    # The large search takes minutes, in which the machine's speed drifts. So the small one
    # repeats beside it for as long as it runs.
    with ThreadPoolExecutor() as pool, Session() as beside:
        for _ in range(rounds):
            running = pool.submit(time, many, beside)
            times = [time(few, session)]
            while not running.done():
                times.append(time(few, session))
            many.times.append(running.result())
            few.times.append(statistics.mean(times))
    return Comparison(many, few, 1.3)


def run_all(session: Session, rows: int, rounds: int) -> list[Comparison]:
    return [
        *one_table(session, rows, min(rounds, 21)),
        *(other_type(session, name, max(1000, rows // 5), min(rounds, 11)) for name in OTHER_TYPES),
        many_tables(session, max(40, rows // 250)),
    ]
