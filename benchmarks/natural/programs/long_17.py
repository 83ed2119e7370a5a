"""Pre-agreed selling plan for a block of shares (price corridor 20 to 160).

The job runs once a day and keeps its state in a JSON document between runs.
"""

import json
from typing import List, Protocol, Tuple, TypedDict

# (limit price, share of the block), as signed off by the trustees
TRANCHES: Tuple[Tuple[float, float], ...] = ((40.0, 0.5), (70.0, 0.3), (110.0, 0.2))
SCHEMA = 2


class Fill(TypedDict):
    day: int
    price: float
    quantity: float


class Writable(Protocol):
    def write(self, text: str) -> int: ...


class SellingPlan:
    def __init__(self) -> None:
        self.day = 0
        self.next_tranche = 0
        self.remaining = 1.0
        self.fills: List[Fill] = []

    def on_price(self, price: float, is_last: bool = False) -> float:
        """Share of the block to sell today."""
        self.day += 1
        quantity = 0.0
        while self.next_tranche < len(TRANCHES) and price >= TRANCHES[self.next_tranche][0]:
            quantity += TRANCHES[self.next_tranche][1]
            self.next_tranche += 1
        if is_last or quantity > self.remaining:
            quantity = self.remaining
        if quantity > 0:
            self.remaining -= quantity
            self.fills.append(Fill(day=self.day, price=price, quantity=quantity))
        return quantity

    def save(self, out: Writable) -> None:
        out.write(json.dumps({"schema": SCHEMA, **vars(self)}, indent=2))

    @classmethod
    def restore(cls, text: str) -> "SellingPlan":
        doc = json.loads(text)
        if doc.pop("schema", 1) < 2:
            doc["remaining"] = 1.0 - sum(f["quantity"] for f in doc["fills"])
        plan = cls()
        vars(plan).update(doc)
        return plan

    def statement(self, out: Writable) -> None:
        out.write(f"{'day':>5} {'price':>9} {'share':>8}\n")
        for f in self.fills:
            out.write(f"{f['day']:>5} {f['price']:>9.2f} {f['quantity']:>8.1%}\n")
        proceeds = sum(f["price"] * f["quantity"] for f in self.fills)
        out.write(f"proceeds per share {proceeds:.2f}, unsold {self.remaining:.1%}\n")
