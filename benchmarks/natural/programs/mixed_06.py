"""Spending an ad budget with one formula.

Each impression costs a sliver of the budget. The more we have spent, the
better the return we insist on.
"""

import math


def bid_stream(impressions, budget, min_roi, max_roi):
    spent = 0.0
    for imp in impressions:
        z = spent / budget
        bar = (max_roi * math.e / min_roi) ** z * (min_roi / math.e)
        buy = imp["value"] / imp["cost"] >= bar and spent + imp["cost"] <= budget
        if buy:
            spent += imp["cost"]
        yield {"buy": buy, "bar": bar, "spent": spent}


if __name__ == "__main__":
    feed = [{"value": 0.02, "cost": 0.01}, {"value": 0.3, "cost": 0.02}]
    for row in bid_stream(feed, 1.0, 0.5, 30):
        print(row)
