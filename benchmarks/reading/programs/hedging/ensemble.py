from .experts import Advised, Robust


class Ensemble:
    def __init__(self, min_value, max_value, prediction, trust=0.5):
        self.members = [(trust, Advised(prediction)), (1 - trust, Robust(min_value, max_value))]

    def allocate(self, unit_value, weight):
        return sum(share * expert.allocate(unit_value, weight) for share, expert in self.members)
