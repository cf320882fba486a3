"""A row as SDLite's API spells it, in Python's own types."""
from datetime import date, datetime, time
from decimal import Decimal
from uuid import UUID

PARSERS = {"id": UUID, "at": datetime.fromisoformat, "day": date.fromisoformat, "opens": time.fromisoformat, "price": Decimal}
OWN_ROW = {"name": "own", "at": "2020-01-01T01:02:03.456789Z", "day": "2020-01-01", "opens": "01:02:03", "live": True, "price": "1.5", "count": 1}


def typed(row):
    return {column: PARSERS.get(column, lambda same: same)(value) for column, value in row.items()}
