// The sections of the benchmark. Each prints its tables.
#pragma once
#include <functional>

#include "plain_tree.hpp"
#include "table.hpp"

struct Run {
    // The generated trees have their full size divided by this.
    uint64_t divisor;
    std::string corpus;
    // Paths within the corpus, without a suffix. The random trees are those in a subfolder.
    std::vector<std::string> stems;

    using Visit = std::function<void(const std::string &name, const PlainTree &plain)>;
    // Visits the real trees and then the random ones, and calls `end_group` with "real" or "random" after each lot.
    void each_tree(const Visit &visit, const std::function<void(const std::string &group)> &end_group) const;
    // Lets `visit` add each tree's row to the table, adds each group's mean, and prints it.
    void fill(Table &table, const Visit &visit) const;
};

namespace sections {
void size(const Run &run);
void queries(const Run &run);
void tunings(const Run &run);
void kernel(const Run &run);
void further(const Run &run);
void trie(const Run &run);
void batches(const Run &run);
void walks(const Run &run);
void build(const Run &run);
void builder(const Run &run);
void scaling(const Run &run);
void streaming(const Run &run);
void billions(const Run &run);
void selections(const Run &run);
}  // namespace sections
