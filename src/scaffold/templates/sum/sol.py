n: int = int(input())
a: list[int] = [int(word) for word in input().split()]
print(sum(a))
