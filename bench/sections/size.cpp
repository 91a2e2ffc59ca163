// Bits per node of tdag and of each peer.
#include <unordered_map>

#include "compressed_tree.hpp"
#include "sections.hpp"
#include "succinct_tree.hpp"

static double width(uint64_t largest) { return std::ceil(std::log2(largest + 1.0)); }

// The DAG of distinct subtrees, bit-packed: a label and an offset for each node, and a node number for each edge.
static double minimal_dag_bits_per_node(const PlainTree &plain) {
    std::unordered_map<std::u32string, uint32_t> subtrees;
    std::vector<uint32_t> ids(plain.count());
    std::u32string key;
    uint64_t edges = 0;
    for (size_t x = plain.count(); x--;) {
        key.assign(1, plain.labels[x]);
        for (size_t child = x + 1; plain.contains(x, child); child += plain.sizes[child]) key.push_back(ids[child]);
        auto [entry, is_new] = subtrees.try_emplace(key, subtrees.size());
        ids[x] = entry->second;
        if (is_new) edges += key.size() - 1;
    }
    double label_bits = width(*std::max_element(plain.labels.begin(), plain.labels.end()));
    return (subtrees.size() * (label_bits + width(edges)) + edges * width(subtrees.size() - 1)) / plain.count();
}

void sections::size(const Run &run) {
    Table table("size", "Bits per node",
                {"Tree", "Nodes", "tdag", "tdag, greedy", "sdsl", "Minimal DAG", "Plain arrays", "sdsl / tdag"});
    run.fill(table, [&](const std::string &name, const PlainTree &plain) {
        auto bits = [&](uint32_t merge_order) {
            CompressedTree tree(plain, merge_order);
            tree.time_round_trip(plain);
            return tree.bits_per_node();
        };
        double tdag = bits(TDAG_MERGE_FREQUENT_PAIRS), sdsl = SuccinctTree(plain).bits_per_node();
        table.add({name, grouped(plain.count()), tdag, bits(TDAG_MERGE_GREEDY), sdsl, minimal_dag_bits_per_node(plain),
                   PlainTree::BITS_PER_NODE, sdsl / tdag});
    });
}
