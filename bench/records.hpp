// A generated tree of any size: a root over records of equal size, each of which has one of a few shapes.
// Every answer follows from a node's number, so the tree need not fit in memory to be checked.
#pragma once
#include "compressed_tree.hpp"

class Records {
  public:
    enum Order { CYCLE, RANDOM };

    // The root, and `nodes` below it, rounded down to whole records.
    Records(uint64_t nodes, Order order);

    uint64_t count() const { return 1 + records_ * RECORD_NODES; }
    PlainTree plain() const;
    // Builds the tree from events, without ever holding it.
    CompressedTree stream(uint32_t threads) const;
    // Requires the right answer to all nine queries at both ends of the tree, around node 2^32 and at random nodes.
    void verify(const CompressedTree &tree) const;

  private:
    static constexpr uint64_t RECORD_NODES = 20, SHAPES = 16, LABELS = 32, CYCLE_RECORDS = 1000;
    static constexpr tdag_label ROOT_LABEL = LABELS;

    size_t shape_of(uint64_t record) const;
    bool answers_rightly(const CompressedTree &tree, uint64_t x) const;

    uint64_t records_;
    Order order_;
    std::vector<PlainTree> shapes_;
};
