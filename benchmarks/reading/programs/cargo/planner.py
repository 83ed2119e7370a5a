import math
from typing import Iterable, List, Tuple

from . import settings
from .models import Shipment


def plan_load(shipments: Iterable[Shipment]) -> Tuple[List[Shipment], List[Shipment]]:
    accepted, rejected = [], []
    loaded = 0.0
    spread = math.e * settings.MAX_RATE / settings.MIN_RATE
    for s in shipments:
        bid_price = settings.MIN_RATE / math.e * spread ** (loaded / settings.CAPACITY_KG)
        if s.rate >= bid_price and loaded + s.weight_kg <= settings.CAPACITY_KG:
            accepted.append(s)
            loaded += s.weight_kg
        else:
            rejected.append(s)
    return accepted, rejected
