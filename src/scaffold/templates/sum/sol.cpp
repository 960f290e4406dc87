#include <iostream>

int main() {
    std::cin.tie(nullptr)->sync_with_stdio(false);
    int n;
    std::cin >> n;
    long long sum = 0, a;
    for (int i = 0; i < n && std::cin >> a; i++) sum += a;
    std::cout << sum << "\n";
}
