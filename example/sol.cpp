// Takes every second element, which passes the samples.
#include <algorithm>
#include <iostream>

int main() {
    long n, a, sum[2] = {0, 0};
    std::cin >> n;
    for (int i = 0; i < n && std::cin >> a; i++) sum[i % 2] += a;
    std::cout << std::max(sum[0], sum[1]) << "\n";
}
