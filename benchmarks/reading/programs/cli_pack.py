import csv
import math
import sys


def pack(rows, capacity, density_range=(1, 100)):
    low, high = density_range
    names = []
    used = 0.0
    for name, weight, value in rows:
        allowed = capacity * (1 + math.log(value / weight / low)) / (1 + math.log(high / low))
        if used <= allowed and used + weight <= capacity:
            used += weight
            names.append(name)
    return names


def main():
    rows = [(r[0], float(r[1]), float(r[2])) for r in csv.reader(sys.stdin)]
    print("\n".join(pack(rows, float(sys.argv[1]))))


if __name__ == "__main__":
    main()
