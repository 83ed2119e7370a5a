"""Running a job for 4 hours, where a pause costs. Each public one runs when `_traded` does."""

import math

JOB_LENGTH, SWITCH_COST = 4, 0.25


def _runs(price, was_running, L, U, beta):
    return price <= math.sqrt(L * U) + (beta if was_running else -beta)


def _traded(prices, L, U):
    plan = [0]
    for price in prices:
        plan.append(int(sum(plan) < JOB_LENGTH and _runs(price, plan[-1], L, U, SWITCH_COST)))
    return plan[1:]


def plan_and_cost(vals, k, U, L, beta):
    x, previous, cost = [0] * len(vals), 0, 0.0
    for t, val in enumerate(vals):
        todo = k - sum(x)
        x[t] = int(todo > 0 and (todo == len(vals) - t or _runs(val, previous, L, U, beta)))
        cost += val * x[t] + beta * abs(x[t] - previous)
        previous = x[t]
    return x, cost + beta * previous


def cost_alone(carbon, k, L, U, B):
    done, on, total = 0, False, 0
    for t, intensity in enumerate(carbon):
        now = done < k and (k - done >= len(carbon) - t or _runs(intensity, on, L, U, B))
        if now != on:
            total += B
        if now:
            done, total = done + 1, total + intensity
        on = now
    return total + B if on else total


def stretches_and_cost(vals, k, U, L, beta):
    plan, cost = plan_and_cost(vals, k, U, L, beta)
    stretches = []
    for t, val in enumerate(vals):
        if plan[t] and (t == 0 or not plan[t - 1]):
            stretches.append([])
        if plan[t]:
            stretches[-1].append(val)
    return stretches, cost


def module_constants(prices, L, U):
    hours = []
    for hour, price in enumerate(prices):
        if len(hours) < JOB_LENGTH and _runs(price, hour - 1 in hours, L, U, SWITCH_COST):
            hours.append(hour)
    return hours


class Scheduler:
    def __init__(self, job_length, deadline, L, U, switching_cost=0.0):
        self.todo, self.slots, self.limits = job_length, deadline, (L, U, switching_cost)
        self.running, self.total_cost = False, 0.0

    def step(self, price):
        run = self.todo > 0 and (self.todo == self.slots or _runs(price, self.running, *self.limits))
        self.total_cost += (price if run else 0) + (self.limits[2] if run != self.running else 0)
        self.running, self.todo, self.slots = run, self.todo - run, self.slots - 1
        return "RUN" if run else "PAUSE"


def stateless(price, remaining, prev_action, L, U, beta):
    return 1 if remaining > 0 and _runs(price, prev_action, L, U, beta) else 0
