// Fills the cheapest path for as long as its cost is negative. Paths are found by Dijkstra on costs
// reduced by potentials, so the test for stopping must use the true cost, not the reduced one.
// O(nm) once, then O(m log n) for each path.

#include <algorithm>
#include <cstdint>
#include <functional>
#include <iostream>
#include <limits>
#include <queue>
#include <utility>
#include <vector>

namespace {

constexpr std::int64_t infinity = std::numeric_limits<std::int64_t>::max();
constexpr int source = 0;

struct Arc {
    int from;
    int to;
    std::int64_t residual;
    std::int64_t cost;
};

// Edge i is arc 2i, and arc 2i + 1 undoes it, so `index ^ 1` is the opposite arc.
class Network {
public:
    explicit Network(int vertices) : sink(vertices - 1), outgoing(vertices), potential(vertices) {}

    void add_edge(int from, int to, std::int64_t capacity, std::int64_t cost) {
        add_arc({from, to, capacity, cost});
        add_arc({to, from, 0, -cost});
    }

    void minimise_cost() {
        find_first_potentials();
        while (true) {
            const std::vector<int> path = cheapest_path();
            std::int64_t cost = 0;
            std::int64_t amount = infinity;
            for (const int index : path) {
                cost += arcs[index].cost;
                amount = std::min(amount, arcs[index].residual);
            }
            if (cost >= 0) return;
            for (const int index : path) {
                arcs[index].residual -= amount;
                arcs[index ^ 1].residual += amount;
            }
        }
    }

    void print_flow() const {
        std::int64_t cost = 0;
        for (std::size_t index = 0; index < arcs.size(); index += 2) {
            cost += arcs[index].cost * arcs[index ^ 1].residual;
        }
        std::cout << cost << '\n';
        for (std::size_t index = 0; index < arcs.size(); index += 2) {
            std::cout << arcs[index ^ 1].residual << '\n';
        }
    }

private:
    int sink;
    std::vector<Arc> arcs;
    std::vector<std::vector<int>> outgoing;
    std::vector<std::int64_t> potential;

    void add_arc(const Arc& arc) {
        outgoing[arc.from].push_back(static_cast<int>(arcs.size()));
        arcs.push_back(arc);
    }

    std::int64_t reduced_cost(const Arc& arc) const {
        return arc.cost + potential[arc.from] - potential[arc.to];
    }

    // Bellman-Ford from all vertices at once. It ends because no cycle is negative.
    void find_first_potentials() {
        for (bool lowered = true; lowered;) {
            lowered = false;
            for (const Arc& arc : arcs) {
                if (arc.residual > 0 && reduced_cost(arc) < 0) {
                    potential[arc.to] = potential[arc.from] + arc.cost;
                    lowered = true;
                }
            }
        }
    }

    // The arcs of the cheapest path to the sink, or none if it is out of reach.
    std::vector<int> cheapest_path() {
        // Cost, then arcs: ties go to the shorter path, as in Edmonds-Karp.
        using Length = std::pair<std::int64_t, int>;
        using Entry = std::pair<Length, int>;
        std::vector<Length> best(outgoing.size(), {infinity, 0});
        std::vector<int> last_arc(outgoing.size(), -1);
        std::priority_queue<Entry, std::vector<Entry>, std::greater<>> heap;
        best[source] = {0, 0};
        heap.emplace(best[source], source);
        while (!heap.empty()) {
            const auto [length, vertex] = heap.top();
            heap.pop();
            if (length != best[vertex]) continue;
            for (const int index : outgoing[vertex]) {
                const Arc& arc = arcs[index];
                const Length extended{length.first + reduced_cost(arc), length.second + 1};
                if (arc.residual > 0 && extended < best[arc.to]) {
                    best[arc.to] = extended;
                    last_arc[arc.to] = index;
                    heap.emplace(extended, arc.to);
                }
            }
        }

        // Adding the distances makes the path's arcs, and so their opposites, cost zero.
        for (std::size_t vertex = 0; vertex < best.size(); ++vertex) {
            if (best[vertex].first != infinity) potential[vertex] += best[vertex].first;
        }

        std::vector<int> path;
        for (int index = last_arc[sink]; index != -1; index = last_arc[arcs[index].from]) {
            path.push_back(index);
        }
        return path;
    }
};

}  // namespace

int main() {
    std::ios::sync_with_stdio(false);
    int vertices = 0;
    int edges = 0;
    std::cin >> vertices >> edges;
    Network network(vertices);
    for (int edge = 0; edge < edges; ++edge) {
        int from = 0;
        int to = 0;
        std::int64_t capacity = 0;
        std::int64_t cost = 0;
        std::cin >> from >> to >> capacity >> cost;
        network.add_edge(from - 1, to - 1, capacity, cost);
    }
    network.minimise_cost();
    network.print_flow();
}
