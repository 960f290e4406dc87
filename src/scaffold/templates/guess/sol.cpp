#include <iostream>

int main() {
    int low = 1, high = 1000000000;
    while (true) {
        int guess = (low + high) / 2;
        std::cout << guess << std::endl;
        char reply;
        if (!(std::cin >> reply) || reply == '=') return 0;
        if (reply == '<') high = guess - 1;
        else low = guess + 1;
    }
}
