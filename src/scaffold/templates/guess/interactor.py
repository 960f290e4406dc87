# Called as `interactor INPUT OUTPUT ANSWER`. What it writes to stderr explains the verdict.
import sys

with open(sys.argv[1]) as test:
    secret: int = int(test.read())
for _ in range(30):
    try:
        guess: int = int(input())
    except (EOFError, ValueError):
        sys.exit("a guess was expected")
    print("<" if secret < guess else ">" if secret > guess else "=", flush=True)
    if guess == secret:
        sys.exit(0)
sys.exit("30 guesses were not enough")
