import math
from dataclasses import dataclass

import yfinance as yf


@dataclass
class Report:
    date: str
    price: float
    proceeds: float


def backtest(bars, low, high, shares=100):
    trigger = math.sqrt(low * high)
    for bar in bars:
        if bar["close"] >= trigger:
            break
    return Report(bar["date"], bar["close"], shares * bar["close"])
