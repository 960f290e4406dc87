// Ukkonen's suffix tree of both words, each ended by a symbol of its own. The common substrings are
// the paths that lead on to suffixes of both, and a walk in letter order meets them sorted.
// O(n + m) for a fixed alphabet, plus the output.

#include <array>
#include <iostream>
#include <string>
#include <string_view>
#include <vector>

namespace {

// The two characters after 'z', so that all symbols are consecutive.
constexpr char first_end = 'z' + 1;
constexpr char second_end = 'z' + 2;
constexpr int symbol_count = second_end - 'a' + 1;

// An inner node is named by its index, a leaf by a negative number made from its suffix's start.
constexpr int root = 0;
constexpr int no_child = 0;  // The root is nobody's child.
constexpr int leaf_of(int start) { return -1 - start; }
constexpr bool is_leaf(int node) { return node < 0; }

// The path from the root to this node spells text[start, start + depth).
struct InnerNode {
    int start = 0;
    int depth = 0;
    int link = root;  // The node that spells the same without the first letter.
    std::array<int, symbol_count> children{};
};

class SuffixTree {
public:
    // The last symbol must occur nowhere else, so that every suffix ends in a leaf.
    explicit SuffixTree(std::string_view text) : text_(text) {
        nodes_.reserve(text.size());
        nodes_.emplace_back();
        for (int end = 0; end < static_cast<int>(text.size()); ++end) extend(end);
    }

    const InnerNode& inner(int node) const { return nodes_[node]; }
    int start(int node) const { return is_leaf(node) ? -1 - node : nodes_[node].start; }

private:
    int& child(int node, char symbol) { return nodes_[node].children[symbol - 'a']; }

    // Appends text[end]. Leaves grow by themselves, so only the suffixes without one need work:
    // each gets its leaf, longest first, until one is found to be in the tree already.
    void extend(int end) {
        int awaiting_link = root;
        for (; next_suffix_ <= end; ++next_suffix_) {
            const int length = end - next_suffix_;
            descend(length);
            int parent = active_;
            if (nodes_[active_].depth < length) {
                const int below = active_edge();
                if (text_[start(below) + length] == text_[end]) return;
                parent = split_active_edge(length);
            }
            if (awaiting_link != root) nodes_[awaiting_link].link = parent;
            awaiting_link = parent == active_ ? root : parent;

            int& branch = child(parent, text_[end]);
            if (branch != no_child) return;
            branch = leaf_of(next_suffix_);
            active_ = nodes_[active_].link;
        }
    }

    // The edge by which the next suffix leaves the active node.
    int& active_edge() { return child(active_, text_[next_suffix_ + nodes_[active_].depth]); }

    // Moves to the deepest node within the next suffix's first `length` letters.
    // They are known to be in the tree, so whole edges are skipped without reading them.
    void descend(int length) {
        while (nodes_[active_].depth < length) {
            const int below = active_edge();
            if (is_leaf(below) || nodes_[below].depth > length) return;
            active_ = below;
        }
    }

    int split_active_edge(int depth) {
        const int below = active_edge();
        const int middle = static_cast<int>(nodes_.size());
        nodes_.push_back({start(below), depth});
        child(middle, text_[start(below) + depth]) = below;
        active_edge() = middle;
        return middle;
    }

    std::string_view text_;
    std::vector<InnerNode> nodes_;
    int next_suffix_ = 0;  // The start of the longest suffix that has no leaf yet.
    int active_ = root;    // A node on that suffix's path.
};

// The deepest nodes with leaves of both words below them, in alphabetical order.
// The root always has both, thanks to the end symbols.
std::vector<int> deepest_common_nodes(const SuffixTree& tree, int second_word_start) {
    struct Visit {
        int node;
        int next_symbol = 0;
        bool in_first = false;
        bool in_second = false;
    };
    std::vector<int> deepest;
    int best_depth = 0;
    // Not recursive: the tree of one repeated letter is as deep as the word is long.
    std::vector<Visit> path{{root}};
    while (!path.empty()) {
        Visit& visit = path.back();
        const InnerNode& node = tree.inner(visit.node);
        if (visit.next_symbol < symbol_count) {
            const int below = node.children[visit.next_symbol++];
            if (is_leaf(below)) {
                (tree.start(below) < second_word_start ? visit.in_first : visit.in_second) = true;
            } else if (below != no_child) {
                path.push_back({below});
            }
            continue;
        }

        const Visit finished = visit;
        path.pop_back();
        if (!path.empty()) {
            path.back().in_first |= finished.in_first;
            path.back().in_second |= finished.in_second;
        }
        if (finished.in_first && finished.in_second && node.depth >= best_depth) {
            if (node.depth > best_depth) deepest.clear();
            best_depth = node.depth;
            deepest.push_back(finished.node);
        }
    }
    return deepest;
}

}  // namespace

int main() {
    std::ios::sync_with_stdio(false);
    std::string first, second;
    std::cin >> first >> second;
    const std::string text = first + first_end + second + second_end;

    const SuffixTree tree(text);
    const std::vector<int> nodes = deepest_common_nodes(tree, static_cast<int>(first.size()) + 1);
    const int length = tree.inner(nodes.front()).depth;
    std::cout << length << '\n';
    if (length == 0) return 0;
    for (const int node : nodes) {
        std::cout << std::string_view(text).substr(tree.start(node), length) << '\n';
    }
}
