"""The approach to the knapsack."""
