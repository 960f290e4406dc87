// Slow: long division in base 10^4. Each digit is estimated from the divisor's top two limbs, which
// is exact or one too large, and then corrected. O(n²) for n digits.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <iomanip>
#include <iostream>
#include <string>
#include <vector>

// Least significant first.
using Limbs = std::vector<std::int64_t>;

constexpr std::size_t LIMB_DIGITS = 4;
constexpr std::int64_t BASE = 10'000;

Limbs read_number() {
    std::string text;
    std::cin >> text;
    Limbs limbs;
    for (std::size_t end = text.size(); end > 0;) {
        const std::size_t width = std::min(end, LIMB_DIGITS);
        end -= width;
        limbs.push_back(std::stoi(text.substr(end, width)));
    }
    return limbs;
}

void print_number(Limbs limbs) {
    while (limbs.size() > 1 && limbs.back() == 0) {
        limbs.pop_back();
    }
    std::cout << limbs.back() << std::setfill('0');
    for (auto limb = limbs.rbegin() + 1; limb != limbs.rend(); ++limb) {
        std::cout << std::setw(LIMB_DIGITS) << *limb;
    }
    std::cout << '\n';
}

// The number that the limbs from `first` to `last` spell.
std::int64_t value_of(const Limbs& limbs, std::size_t first, std::size_t last) {
    std::int64_t value = 0;
    for (std::size_t place = last + 1; place-- > first;) {
        value = value * BASE + limbs[place];
    }
    return value;
}

// Adds `factor * divisor` at `place`. The limb above takes the last carry, and with it the sign.
void add_multiple(Limbs& remainder, std::size_t place, const Limbs& divisor, std::int64_t factor) {
    std::int64_t carry = 0;
    for (const std::int64_t limb : divisor) {
        const std::int64_t total = remainder[place] + factor * limb + carry;
        // Division rounds towards zero, so the total is first made positive.
        carry = (total + BASE * BASE) / BASE - BASE;
        remainder[place++] = total - carry * BASE;
    }
    remainder[place] += carry;
}

// Returns the quotient, and leaves the remainder in place of the dividend.
Limbs divide(Limbs& remainder, const Limbs& divisor) {
    const std::size_t length = divisor.size();
    const std::size_t ignored = length < 2 ? 0 : length - 2;
    const std::int64_t divisor_top = value_of(divisor, ignored, length - 1);
    remainder.resize(std::max(remainder.size(), length) + 1);
    Limbs quotient(remainder.size() - length);
    for (std::size_t place = quotient.size(); place-- > 0;) {
        const std::int64_t remainder_top = value_of(remainder, place + ignored, place + length);
        quotient[place] = std::min(remainder_top / divisor_top, BASE - 1);
        add_multiple(remainder, place, divisor, -quotient[place]);
        if (remainder[place + length] < 0) {
            add_multiple(remainder, place, divisor, 1);
            --quotient[place];
        }
    }
    return quotient;
}

int main() {
    std::ios::sync_with_stdio(false);
    Limbs remainder = read_number();
    const Limbs divisor = read_number();
    print_number(divide(remainder, divisor));
    print_number(remainder);
}
