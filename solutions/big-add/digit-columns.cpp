// The column method exactly as on paper: one decimal digit at a time, on the text itself.
// One loop adds or subtracts, since a borrow is a carry of -1. O(n) for n digits.

#include <algorithm>
#include <cstddef>
#include <iostream>
#include <string>
#include <utility>

struct Integer {
    bool negative;
    std::string digits;
};

Integer read_integer() {
    std::string text;
    std::cin >> text;
    const bool negative = text.front() == '-';
    return {negative, text.substr(negative ? 1 : 0)};
}

Integer add(Integer a, Integer b) {
    // At equal widths, text compares as numbers do. The extra column is for the last carry.
    const std::size_t width = std::max(a.digits.size(), b.digits.size()) + 1;
    a.digits.insert(0, width - a.digits.size(), '0');
    b.digits.insert(0, width - b.digits.size(), '0');
    if (a.digits < b.digits) {
        std::swap(a, b);
    }

    const int direction = a.negative == b.negative ? 1 : -1;
    int carry = 0;
    for (std::size_t place = width; place-- > 0;) {
        const int column = (a.digits[place] - '0') + direction * (b.digits[place] - '0') + carry;
        carry = column < 0 ? -1 : column / 10;
        a.digits[place] = static_cast<char>('0' + column - 10 * carry);
    }

    const std::size_t start = a.digits.find_first_not_of('0');
    if (start == std::string::npos) {
        return {false, "0"};
    }
    return {a.negative, a.digits.substr(start)};
}

int main() {
    std::ios::sync_with_stdio(false);
    const Integer a = read_integer();
    char operation = '+';
    std::cin >> operation;
    Integer b = read_integer();
    if (operation == '-') {
        b.negative = !b.negative;
    }
    const Integer sum = add(a, b);
    std::cout << (sum.negative ? "-" : "") << sum.digits << '\n';
}
