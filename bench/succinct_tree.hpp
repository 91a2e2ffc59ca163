// The main peer: sdsl's balanced parentheses with bit-packed labels, addressed by preorder number.
#pragma once
#include <sdsl/bp_support_sada.hpp>

#include "plain_tree.hpp"

struct SuccinctTree {
    sdsl::bit_vector bits;
    sdsl::bp_support_sada<> support;
    sdsl::int_vector<> labels;

    explicit SuccinctTree(const PlainTree &plain) : bits(2 * plain.count(), 0), labels(plain.count(), 0, 32) {
        for (size_t x = 0; x < plain.count(); x++) {
            bits[2 * x - plain.depths[x]] = 1;
            labels[x] = plain.labels[x];
        }
        sdsl::util::bit_compress(labels);
        sdsl::util::init_support(support, &bits);
    }
    // `support` points at `bits`.
    SuccinctTree(const SuccinctTree &) = delete;

    double bits_per_node() const {
        return 8.0 * (size_in_bytes(bits) + size_in_bytes(support) + size_in_bytes(labels)) / labels.size();
    }
    size_t position(uint64_t x) const { return support.select(x + 1); }
    uint64_t node(size_t open) const { return support.rank(open) - 1; }

    uint64_t access(uint64_t x) const { return labels[x]; }
    uint64_t depth(uint64_t x) const { return 2 * x - position(x); }
    uint64_t parent(uint64_t x) const { return x ? node(support.enclose(position(x))) : TDAG_NO_NODE; }
    uint64_t first_child(uint64_t x) const { return bits[position(x) + 1] ? x + 1 : TDAG_NO_NODE; }

    uint64_t size(uint64_t x) const {
        size_t open = position(x);
        return (support.find_close(open) - open + 1) / 2;
    }

    uint64_t next_sibling(uint64_t x) const {
        size_t open = position(x), after = support.find_close(open) + 1;
        return after < bits.size() && bits[after] ? x + (after - open) / 2 : TDAG_NO_NODE;
    }

    // The distance is at most the depth.
    uint64_t level_ancestor(uint64_t x, uint64_t distance) const {
        return node(support.bwd_excess(position(x), -int64_t(distance) - 1) + 1);
    }

    uint64_t nca(uint64_t x, uint64_t y) const {
        if (x == y) return x;
        size_t left = position(std::min(x, y)), right = position(std::max(x, y));
        return support.find_close(left) > right ? std::min(x, y) : node(support.enclose(support.rmq(left, right) + 1));
    }
};
