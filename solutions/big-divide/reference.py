"""The trusted solver: Python's `decimal` module, set never to round. It works in base 10^19, so
unlike `int` it reads and prints in linear time. O(n log n) for n digits.
"""

from decimal import MAX_EMAX, MAX_PREC, Context, Decimal, setcontext

setcontext(Context(prec=MAX_PREC, Emax=MAX_EMAX))
a, b = map(Decimal, input().split())
print(*divmod(a, b), sep="\n")
