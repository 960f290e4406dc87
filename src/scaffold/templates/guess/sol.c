#include <stdio.h>

int main(void) {
    int low = 1, high = 1000000000;
    for (;;) {
        int guess = (low + high) / 2;
        char reply;
        printf("%d\n", guess);
        fflush(stdout);
        if (scanf(" %c", &reply) != 1 || reply == '=') return 0;
        if (reply == '<') high = guess - 1;
        else low = guess + 1;
    }
}
