"""The kinds of column that the tables of all networks share."""

from geoplan.tables import Column


def text(name: str, help: str, *, required: bool = False, aliases: tuple[str, ...] = ()) -> Column:
    return Column(name, help, kind="text", required=required, aliases=aliases)


def amount(name: str, help: str) -> Column:
    return Column(name, help, minimum=0)


def limit(name: str, help: str) -> Column:
    return Column(name, f"{help} Empty: no limit.", minimum=0, unlimited=True)


CUSTOMER = text("customer", "The customer's id.", required=True)
