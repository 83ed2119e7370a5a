import numpy as np
from ortools.linear_solver import pywraplp


class ThresholdSelector:
    def __init__(self, L=1.0, U=100.0, capacity=1.0):
        self.L = L
        self.U = U
        self.capacity = capacity

    def fit(self, values, weights):
        self.support_ = np.zeros(len(values), dtype=bool)
        self.total_value_ = 0.0
        self.total_weight_ = 0.0
        for i, (v, w) in enumerate(zip(values, weights)):
            cut = self.L / np.e * (np.e * self.U / self.L) ** (self.total_weight_ / self.capacity)
            if v / w >= cut and self.total_weight_ + w <= self.capacity:
                self.support_[i] = True
                self.total_value_ += v
                self.total_weight_ += w
        return self
