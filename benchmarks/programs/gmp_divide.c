// big-divide the plain way with GMP. Build with: cc -O2 gmp_divide.c -lgmp

#include <gmp.h>
#include <stdio.h>
#include <string.h>

static char input[1 << 21];

int main(void) {
    fread(input, 1, sizeof input - 1, stdin);
    char *space = strchr(input, ' ');
    if (!space) return 1;
    *space = '\0';

    mpz_t a, b, quotient, remainder;
    mpz_inits(a, b, quotient, remainder, NULL);
    if (mpz_set_str(a, input, 10) || mpz_set_str(b, space + 1, 10)) return 1;
    mpz_tdiv_qr(quotient, remainder, a, b);
    puts(mpz_get_str(NULL, 10, quotient));
    puts(mpz_get_str(NULL, 10, remainder));
}
