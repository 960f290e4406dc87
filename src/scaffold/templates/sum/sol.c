#include <stdio.h>

int main(void) {
    int n;
    long long sum = 0, a;
    if (scanf("%d", &n) != 1) return 1;
    for (int i = 0; i < n && scanf("%lld", &a) == 1; i++) sum += a;
    printf("%lld\n", sum);
}
