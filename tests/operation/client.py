"""Uploads, asks and exports through a client that openapi-python-client made as the package `generated`."""
import io
import sys

from generated import Client
from generated.api.exchange import create_import, get_export
from generated.api.questions import get_bom, get_order
from generated.models import Bom, CreateImportColumn, GetBomShape, GetOrderDemand
from generated.types import File

client = Client(base_url=sys.argv[1], httpx_args={"trust_env": False})
# This generator does not know `deepObject`, so a key is the whole name.
columns = CreateImportColumn.from_dict({"column[number]": "Thing", "column[quantity]": "Many"})
table = File(payload=io.BytesIO(b"Thing,Many\nNUT,4\n"))
report = create_import.sync(client=client, body=table, product="KIT", column=columns)
print(report.status)

bom = get_bom.sync(client=client, product="KIT", shape=GetBomShape.FLAT)
assert isinstance(bom, Bom), bom
print(bom.lines[0].number, bom.lines[0].quantity.value)
print(get_order.sync(client=client, demand=GetOrderDemand.from_dict({"demand[KIT]": "3"})).lines[0].order.value)
print(get_export.sync(client=client, product="KIT").payload.readline().decode().strip())
