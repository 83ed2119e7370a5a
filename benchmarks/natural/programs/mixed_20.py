"""Do you really need an exponential? A parabola gets surprisingly close."""

from dataclasses import dataclass


@dataclass
class Haul:
    value: float
    fractions: list


class ParabolaPacker:
    FREE_ZONE = 0.25  # the first quarter of the bag takes anything

    def __init__(self, low, high, capacity=1.0):
        self.low, self.high, self.capacity = low, high, capacity

    def asking_price(self, fill):
        s = max(0.0, fill - self.FREE_ZONE) / (1 - self.FREE_ZONE)
        return self.low + (self.high - self.low) * s * s

    def run(self, values, weights):
        used, haul = 0.0, Haul(0.0, [])
        for v, w in zip(values, weights):
            part = 0.0
            if v >= w * self.asking_price(used / self.capacity):
                # items are divisible, so we can always cut one to fit
                part = min(1.0, max(0.0, self.capacity - used) / w)
            used += part * w
            haul.value += part * v
            haul.fractions.append(part)
        return haul
