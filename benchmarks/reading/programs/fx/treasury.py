from .curve import Curve


def convert_balance(rates, balance, min_rate, max_rate):
    curve = Curve(min_rate, max_rate)
    trades, converted = [], 0.0
    for day, rate in enumerate(rates):
        share = 1.0 if day == len(rates) - 1 else curve.share(rate)
        amount = share * balance - converted
        if amount > 0:
            converted += amount
            trades.append({"day": day, "rate": rate, "amount": amount})
    return trades
