"""The trusted solver: Python's `math.gcd`, which is Lehmer's algorithm in binary.
O(n²) for n digits.
"""

import math
import sys

sys.set_int_max_str_digits(0)
print(math.gcd(*map(int, input().split())))
