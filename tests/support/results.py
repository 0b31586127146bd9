"""Prints a labelled line for each check, and returns whether it passed."""


def report(claim: str, failures: list[str]) -> bool:
    print(f"{'not ok' if failures else 'ok'} - {claim}", *map(repr, failures[:3]), sep="\n    ")
    return not failures


def report_equal(claim: str, found: object, wanted: object) -> bool:
    return report(claim, [] if found == wanted else [f"found {found}, wanted {wanted}"])
