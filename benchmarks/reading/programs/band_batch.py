import math
from dataclasses import dataclass


@dataclass
class Lot:
    density: float
    weight: float


def allocate_batch(lots, pred_lower, pred_upper):
    alpha = 1 + math.log(pred_upper / pred_lower)
    inner, allocations = 0.0, []
    for lot in lots:
        x = 0.0
        if lot.density > pred_upper:
            x = lot.weight / (alpha + 1)
        elif lot.density >= pred_lower:
            x = max(0.0, min(lot.weight, (1 + math.log(lot.density / pred_lower)) / alpha - inner))
            inner += x
        allocations.append(x)
    return {"status": "ok", "allocations": allocations, "count": len(allocations)}
