low: int = 1
high: int = 10**9
while True:
    guess: int = (low + high) // 2
    print(guess, flush=True)
    reply: str = input()
    if reply == "=":
        break
    if reply == "<":
        high = guess - 1
    else:
        low = guess + 1
