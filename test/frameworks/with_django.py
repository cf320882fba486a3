import json
import sys
import uuid

import django
from django.conf import settings

sys.dont_write_bytecode = True
from python_values import OWN_ROW, typed

path, action = sys.argv[1:3]
settings.configure(DATABASES={"default": {"ENGINE": "django.db.backends.sqlite3", "NAME": path}}, USE_TZ=True, TIME_ZONE="UTC")
django.setup()

from django.db import connection, models
from django.db.migrations.recorder import MigrationRecorder


class Item(models.Model):
    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    name = models.CharField(max_length=40)
    at = models.DateTimeField(db_index=True)
    day = models.DateField()
    opens = models.TimeField()
    live = models.BooleanField()
    price = models.DecimalField(max_digits=8, decimal_places=2)
    count = models.IntegerField()

    class Meta:
        app_label = "shop"
        db_table = "item"


def finds(key, column, value):
    return any(item.pk == key and getattr(item, column) == value for item in Item.objects.filter(**{column: value}))


if action == "find":
    rows = [typed(row) for row in json.loads(sys.argv[3])]
    found = [[column for column in row if finds(row["id"], column, row[column])] for row in rows]
    print(json.dumps({"version": django.__version__, "found": found}))
else:
    with connection.schema_editor() as editor:
        editor.create_model(Item)
    MigrationRecorder(connection).record_applied("shop", "0001_initial")
    if action == "filled":
        Item.objects.create(**typed(OWN_ROW))
