"""The trusted solver: Python's `decimal` module, set never to round. It works in base 10^19, so
unlike `int` it reads and prints in linear time. O(n) for n digits.
"""

from decimal import MAX_EMAX, MAX_PREC, Context, Decimal, setcontext

setcontext(Context(prec=MAX_PREC, Emax=MAX_EMAX))
a, operator, b = input().split()
result = Decimal(a) + Decimal(b) if operator == "+" else Decimal(a) - Decimal(b)
print(result or 0)  # A Decimal zero can have a sign.
