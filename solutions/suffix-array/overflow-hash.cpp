// Wrong: sorting by hashes in O(n log² n) with Kasai's LCP, but modulo 2^64, by letting them
// overflow. Whatever the odd base, a Thue–Morse block of 1,024 letters collides with its opposite.

#include <algorithm>
#include <cstdint>
#include <iostream>
#include <numeric>
#include <string>
#include <vector>

namespace {

constexpr std::uint64_t base = 1'000'003;

std::vector<int> sort_suffixes(const std::string& text) {
    const int n = static_cast<int>(text.size());
    std::vector<std::uint64_t> prefix_hash(n + 1, 0), power(n + 1, 1);
    for (int i = 0; i < n; ++i) {
        prefix_hash[i + 1] = prefix_hash[i] * base + text[i];
        power[i + 1] = power[i] * base;
    }
    const auto hash = [&](int start, int length) {
        return prefix_hash[start + length] - prefix_hash[start] * power[length];
    };
    const auto precedes = [&](int a, int b) {
        // Extend the common prefix by each power of two that fits, largest first.
        for (int step = 1 << 17; step > 0; step /= 2) {
            if (std::max(a, b) + step <= n && hash(a, step) == hash(b, step)) {
                a += step;
                b += step;
            }
        }
        // text[n] is '\0', which sorts before every letter.
        return text[a] < text[b];
    };
    std::vector<int> order(n);
    std::iota(order.begin(), order.end(), 0);
    std::stable_sort(order.begin(), order.end(), precedes);
    return order;
}

std::vector<int> neighbour_lcp(const std::string& text, const std::vector<int>& order) {
    const int n = static_cast<int>(text.size());
    std::vector<int> rank(n), lcp(n - 1);
    for (int place = 0; place < n; ++place) rank[order[place]] = place;
    for (int start = 0, matched = 0; start < n; ++start) {
        if (rank[start] == n - 1) {
            matched = 0;
            continue;
        }
        const int next = order[rank[start] + 1];
        while (std::max(start, next) + matched < n &&
               text[start + matched] == text[next + matched]) {
            ++matched;
        }
        lcp[rank[start]] = matched;
        matched = std::max(matched - 1, 0);
    }
    return lcp;
}

void print_line(const std::vector<int>& values) {
    const char* separator = "";
    for (const int value : values) {
        std::cout << separator << value;
        separator = " ";
    }
    std::cout << '\n';
}

}  // namespace

int main() {
    std::ios::sync_with_stdio(false);
    std::string text;
    std::cin >> text;
    const std::vector<int> order = sort_suffixes(text);
    print_line(order);
    print_line(neighbour_lcp(text, order));
}
