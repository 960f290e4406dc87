input()
before, best = 0, 0
for a in map(int, input().split()):
    before, best = best, max(best, before + a)
print(best)
