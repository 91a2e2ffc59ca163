// An uncompressed tree in preorder, with a 32-bit array for each answer: a peer, and the source of right answers.
#pragma once
#include <string>
#include <vector>

#include "tdag.h"

struct PlainTree {
    // The input of a build. Queries read the arrays below.
    std::vector<uint64_t> parent_array;
    std::vector<uint32_t> labels, parents, depths, sizes, heights;
    // Skew-binary jumps to ancestors, which keep level_ancestor and nca logarithmic.
    std::vector<uint32_t> jumps;
    static constexpr double BITS_PER_NODE = 6 * 32;

    PlainTree(std::vector<uint64_t> preorder_parents, std::vector<uint32_t> preorder_labels);
    static PlainTree read(const std::string &stem);

    size_t count() const { return labels.size(); }
    // The tree as input for tdag_builder_push.
    std::vector<uint64_t> events() const;

    uint64_t access(uint64_t x) const { return labels[x]; }
    uint64_t depth(uint64_t x) const { return depths[x]; }
    uint64_t height(uint64_t x) const { return heights[x]; }
    uint64_t size(uint64_t x) const { return sizes[x]; }
    uint64_t parent(uint64_t x) const { return x ? parents[x] : TDAG_NO_NODE; }
    uint64_t first_child(uint64_t x) const { return sizes[x] > 1 ? x + 1 : TDAG_NO_NODE; }
    uint64_t next_sibling(uint64_t x) const { return contains(parents[x], x + sizes[x]) ? x + sizes[x] : TDAG_NO_NODE; }

    uint64_t level_ancestor(uint64_t x, uint64_t distance) const {
        if (distance > depths[x]) return TDAG_NO_NODE;
        uint64_t goal = depths[x] - distance;
        while (depths[x] > goal) x = depths[jumps[x]] >= goal ? jumps[x] : parents[x];
        return x;
    }

    uint64_t nca(uint64_t x, uint64_t y) const {
        while (!contains(x, y)) x = contains(jumps[x], y) ? parents[x] : jumps[x];
        return x;
    }

    bool contains(uint64_t ancestor, uint64_t x) const { return x - ancestor < sizes[ancestor]; }
};
