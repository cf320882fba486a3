import json
import sys
import uuid
import warnings

import sqlalchemy as sa
from sqlalchemy.orm import Session, declarative_base

sys.dont_write_bytecode = True
from python_values import OWN_ROW, typed

warnings.simplefilter("ignore")
path, action = sys.argv[1:3]
Base = declarative_base()


class Guid(sa.TypeDecorator):
    """Stores a UUID as 32 digits, as `Uuid` does from version 2."""

    impl = sa.CHAR(32)
    cache_ok = True

    def process_bind_param(self, value, dialect):
        return value.hex

    def process_result_value(self, value, dialect):
        return uuid.UUID(value)


class Item(Base):
    __tablename__ = "item"
    id = sa.Column(getattr(sa, "Uuid", Guid), primary_key=True, default=uuid.uuid4)
    name = sa.Column(sa.String(40))
    at = sa.Column(sa.DateTime, index=True)
    day = sa.Column(sa.Date)
    opens = sa.Column(sa.Time)
    live = sa.Column(sa.Boolean)
    price = sa.Column(sa.Numeric(8, 2))
    count = sa.Column(sa.Integer)


def naive(row):
    return {**row, "at": row["at"].replace(tzinfo=None)}


def finds(key, column, value):
    return any(item.id == key and getattr(item, column) == value for item in session.query(Item).filter_by(**{column: value}))


session = Session(sa.create_engine(f"sqlite:///{path}"))
if action == "find":
    rows = [naive(typed(row)) for row in json.loads(sys.argv[3])]
    found = [[column for column in row if finds(row["id"], column, row[column])] for row in rows]
    print(json.dumps({"version": sa.__version__, "found": found}))
else:
    Base.metadata.create_all(session.bind)
    if action == "filled":
        session.add(Item(**naive(typed(OWN_ROW))))
        session.commit()
