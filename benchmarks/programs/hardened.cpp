// Many figures about one array, so that sixty lines have about two hundred mutants.
#include <bits/stdc++.h>
using namespace std;
const int MOD = 1000000007;

int main() {
    int n, k;
    cin >> n >> k;
    vector<int> a(n);
    for (int i = 0; i < n; i++) cin >> a[i];
    vector<long long> prefix(n + 1, 0);
    for (int i = 0; i < n; i++) prefix[i + 1] = prefix[i] + a[i];
    long long window = -1e18, best = a[0], run = 0;
    for (int i = 0; i + k <= n; i++) window = max(window, prefix[i + k] - prefix[i]);
    for (int i = 0; i < n; i++) {
        run = max(run, 0LL) + a[i];
        if (run > best) best = run;
    }
    cout << window << " " << best << endl;
    vector<int> tails;
    for (int i = 0; i < n; i++) {
        auto place = lower_bound(tails.begin(), tails.end(), a[i]);
        if (place == tails.end()) tails.push_back(a[i]);
        else *place = a[i];
    }
    int peaks = 0, valleys = 0, longest = 1, length = 1;
    for (int i = 1; i + 1 < n; i++) {
        if (a[i] > a[i - 1] && a[i] > a[i + 1]) peaks += 1;
        if (a[i] < a[i - 1] && a[i] < a[i + 1]) valleys += 1;
    }
    for (int i = 1; i < n; i++) {
        length = a[i] >= a[i - 1] ? length + 1 : 1;
        longest = max(longest, length);
    }
    cout << tails.size() << " " << peaks << " " << valleys << " " << longest << endl;
    vector<int> ways(n + 1, 0), cost(n + 1, 1000000000);
    ways[0] = 1, cost[0] = 0;
    for (int i = 1; i <= n; i++) {
        for (int j = max(0, i - k); j < i; j++) {
            ways[i] = (ways[i] + ways[j]) % MOD;
            cost[i] = min(cost[i], cost[j] + abs(a[i - 1]) + (i - j));
        }
    }
    cout << ways[n] << " " << cost[n] << endl;
    int inversions = 0, close = 0, gap = 1000000000;
    for (int i = 0; i < n; i++) {
        for (int j = i + 1; j < n; j++) {
            if (a[i] > a[j]) inversions += 1;
            if (abs(a[i] - a[j]) <= k || j - i == k) close += 1;
        }
    }
    sort(a.begin(), a.end());
    int kinds = 1;
    for (int i = 1; i < n; i++) {
        if (a[i] != a[i - 1]) kinds += 1;
        gap = min(gap, a[i] - a[i - 1]);
    }
    cout << inversions << " " << close << " " << kinds << " " << a[(n - 1) / 2] << endl;
    cout << (n == 1 ? -1 : gap) << " " << a[n - k] - a[k - 1] << endl;
}
