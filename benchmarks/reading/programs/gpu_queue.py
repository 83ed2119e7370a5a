import math
from dataclasses import dataclass


@dataclass
class Job:
    name: str
    gpu_hours: float
    payment: float


class Scheduler:
    CAPACITY = 720
    MIN_PRICE = 1
    MAX_PRICE = 16

    def __init__(self):
        self.load = 0.0
        self.queue = []

    def submit(self, job: Job) -> bool:
        z = min(1.0, self.load / self.CAPACITY)
        price = self.MIN_PRICE / math.e * (math.e * self.MAX_PRICE / self.MIN_PRICE) ** z
        self.load += job.gpu_hours
        if job.payment / job.gpu_hours >= price and self.load <= self.CAPACITY:
            self.queue.append(job)
            return True
        return False
