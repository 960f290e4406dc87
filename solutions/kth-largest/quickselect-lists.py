"""Quickselect with a random pivot, building each part as a new list.

In Python a comprehension is far faster than swapping in place. Expected O(n).
"""

import random


def kth_largest(values: list[int], k: int) -> int:
    while True:
        pivot = random.choice(values)
        greater = [value for value in values if value > pivot]
        if k <= len(greater):
            values = greater
            continue
        smaller = [value for value in values if value < pivot]
        k -= len(values) - len(smaller)
        if k <= 0:
            return pivot
        values = smaller


def main() -> None:
    _, k = map(int, input().split())
    print(kth_largest(list(map(int, input().split())), k))


if __name__ == "__main__":
    main()
