"""Euclid's algorithm on Python's own integers, which supply the long division.
About two steps per digit, nearly all with a one-limb quotient: O(n²) for n digits.
"""

import sys


def gcd(a: int, b: int) -> int:
    while b:
        a, b = b, a % b
    return a


def main() -> None:
    # By default, Python refuses to read or print more than 4,300 digits.
    sys.set_int_max_str_digits(0)
    a, b = map(int, input().split())
    print(gcd(a, b))


if __name__ == "__main__":
    main()
