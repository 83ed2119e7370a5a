"""The problems by name. A new problem needs an entry here, and nothing else."""

from okpverify.problems.buying import Buying
from okpverify.problems.knapsack import Knapsack
from okpverify.problems.problem import Problem
from okpverify.problems.selling import Selling

PROBLEMS: dict[str, type[Problem]] = {"knapsack": Knapsack, "selling": Selling, "buying": Buying}
