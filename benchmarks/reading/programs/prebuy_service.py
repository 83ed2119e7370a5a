from typing import Dict, List


def allocate_orders(orders: List[dict], stock: float, predicted_price: float) -> Dict[int, float]:
    fills = {}
    tied = shipped = 0.0
    for order in orders:
        price, qty = order["unit_price"], order["quantity"]
        if price < predicted_price:
            continue
        if price > predicted_price:
            fill = qty * stock / (stock + tied)
        else:
            extra = min(qty, stock - tied)
            tied += extra
            fill = extra * (stock - shipped) / (stock + tied)
        shipped += fill
        fills[order["id"]] = fill
    return fills
