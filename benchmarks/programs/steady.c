// A+B after STEPS steps of work, so that it takes the same time whenever the machine allows.
#include <stdio.h>

int main(void) {
    unsigned long state = 1;
    for (long step = 0; step < STEPS; step++) state = (state ^ state >> 7) * 0x9e3779b97f4a7c15;
    long a, b;
    if (scanf("%ld %ld", &a, &b) == 2) printf("%ld\n", a + b + !state);
}
