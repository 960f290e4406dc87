"""Slow: scans the text anew for each pattern, with Python's own search.

Even a linear scan makes that O(n) for every pattern that does not occur.
"""

import sys


def main() -> None:
    text, _count, *patterns = sys.stdin.read().split()
    print("\n".join("YES" if pattern in text else "NO" for pattern in patterns))


if __name__ == "__main__":
    main()
