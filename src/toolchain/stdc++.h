// Stands in for GCC's <bits/stdc++.h> where the C++ library has none, as with Apple's Clang.
#pragma once

#include <cassert>
#include <cctype>
#include <cerrno>
#include <cfloat>
#include <climits>
#include <clocale>
#include <cmath>
#include <csetjmp>
#include <csignal>
#include <cstdarg>
#include <cstddef>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <ctime>
#include <cwchar>
#include <cwctype>
#include <algorithm>
#include <bitset>
#include <complex>
#include <deque>
#include <exception>
#include <fstream>
#include <functional>
#include <iomanip>
#include <ios>
#include <iosfwd>
#include <iostream>
#include <istream>
#include <iterator>
#include <limits>
#include <list>
#include <locale>
#include <map>
#include <memory>
#include <new>
#include <numeric>
#include <ostream>
#include <queue>
#include <set>
#include <sstream>
#include <stack>
#include <stdexcept>
#include <streambuf>
#include <string>
#include <typeinfo>
#include <utility>
#include <valarray>
#include <vector>

#if __cplusplus >= 201103L
#include <cfenv>
#include <cinttypes>
#include <cstdint>
#include <array>
#include <atomic>
#include <chrono>
#include <codecvt>
#include <condition_variable>
#include <forward_list>
#include <future>
#include <initializer_list>
#include <mutex>
#include <random>
#include <ratio>
#include <regex>
#include <scoped_allocator>
#include <system_error>
#include <thread>
#include <tuple>
#include <type_traits>
#include <typeindex>
#include <unordered_map>
#include <unordered_set>
#endif

#if __cplusplus >= 201402L
#include <shared_mutex>
#endif

#if __cplusplus >= 201703L
#include <any>
#include <charconv>
#include <filesystem>
#include <optional>
#include <string_view>
#include <variant>
#if __has_include(<memory_resource>)
#include <memory_resource>
#endif
#endif

#if __cplusplus >= 202002L
#include <bit>
#include <compare>
#include <concepts>
#include <numbers>
#include <span>
#include <version>
#if __has_include(<format>)
#include <format>
#endif
#if __has_include(<ranges>)
#include <ranges>
#endif
#if __has_include(<source_location>)
#include <source_location>
#endif
#endif

#if __cplusplus > 202002L
#if __has_include(<expected>)
#include <expected>
#endif
#if __has_include(<flat_map>)
#include <flat_map>
#endif
#if __has_include(<flat_set>)
#include <flat_set>
#endif
#if __has_include(<print>)
#include <print>
#endif
#endif

// Contest code often calls these two internal functions of GCC's library. They are not templates,
// because Clang's library has a template `__gcd` that refuses signed numbers.
#if __cplusplus >= 201103L
#define JUDGE_GCC_FUNCTIONS(T)                                                \
    inline constexpr T __gcd(T a, T b) { return b ? __gcd(b, a % b) : a; }    \
    inline constexpr T __lg(T n) { return 63 - __builtin_clzll(n); }
namespace std {
JUDGE_GCC_FUNCTIONS(int)
JUDGE_GCC_FUNCTIONS(long)
JUDGE_GCC_FUNCTIONS(long long)
JUDGE_GCC_FUNCTIONS(unsigned)
JUDGE_GCC_FUNCTIONS(unsigned long)
JUDGE_GCC_FUNCTIONS(unsigned long long)
inline constexpr __int128 __gcd(__int128 a, __int128 b) { return b ? __gcd(b, a % b) : a; }
}
#undef JUDGE_GCC_FUNCTIONS
#endif
