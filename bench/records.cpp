#include "records.hpp"

#include <random>

#include "measure.hpp"

Records::Records(uint64_t nodes, Order order) : records_(nodes / RECORD_NODES), order_(order) {
    std::mt19937_64 random(1);
    while (shapes_.size() < SHAPES) {
        std::vector<uint64_t> parents{TDAG_NO_NODE};
        std::vector<uint32_t> labels{0};
        while (parents.size() < RECORD_NODES) {
            uint64_t parent = parents.size() - 1;
            while (parent != 0 && random() % 3 != 0) parent = parents[parent];
            parents.push_back(parent);
            labels.push_back(1 + random() % (LABELS - 1));
        }
        shapes_.emplace_back(parents, labels);
    }
}

size_t Records::shape_of(uint64_t record) const {
    uint64_t hash = order_ == CYCLE ? record % CYCLE_RECORDS : record;
    for (int round = 0; round < 3; round++) {
        hash *= 0x9e3779b97f4a7c15;
        hash ^= hash >> 32;
    }
    return hash % SHAPES;
}

PlainTree Records::plain() const {
    std::vector<uint64_t> parents(count(), TDAG_NO_NODE);
    std::vector<uint32_t> labels(count(), ROOT_LABEL);
    for (uint64_t record = 0, start = 1; record < records_; record++, start += RECORD_NODES) {
        const PlainTree &shape = shapes_[shape_of(record)];
        for (uint64_t x = 0; x < RECORD_NODES; x++) {
            parents[start + x] = x ? start + shape.parent(x) : 0;
            labels[start + x] = shape.labels[x];
        }
    }
    return {std::move(parents), std::move(labels)};
}

CompressedTree Records::stream(uint32_t threads) const {
    std::vector<std::vector<uint64_t>> events;
    for (auto &shape : shapes_) events.push_back(shape.events());
    auto options = own(tdag_options_free, tdag_options_new);
    check(tdag_options_set_threads(options.get(), threads));
    auto builder = own(tdag_builder_free, tdag_builder_new, options.get());
    check(tdag_builder_open(builder.get(), ROOT_LABEL));
    for (uint64_t record = 0; record < records_; record++)
        check(tdag_builder_push(builder.get(), events[shape_of(record)].data(), 2 * RECORD_NODES, nullptr));
    check(tdag_builder_close(builder.get()));
    return CompressedTree(builder.get());
}

// For any node but the root.
bool Records::answers_rightly(const CompressedTree &tree, uint64_t x) const {
    uint64_t record = (x - 1) / RECORD_NODES, local = (x - 1) % RECORD_NODES, start = x - local;
    const PlainTree &shape = shapes_[shape_of(record)];
    auto global = [&](uint64_t node) { return node == TDAG_NO_NODE ? node : start + node; };
    uint64_t next_record = record + 1 < records_ ? start + RECORD_NODES : TDAG_NO_NODE;
    return tree.access(x) == shape.access(local) && tree.depth(x) == shape.depth(local) + 1 &&
           tree.height(x) == shape.height(local) && tree.size(x) == shape.size(local) &&
           tree.parent(x) == (local ? global(shape.parent(local)) : 0) &&
           tree.first_child(x) == global(shape.first_child(local)) &&
           tree.next_sibling(x) == (local ? global(shape.next_sibling(local)) : next_record) &&
           tree.level_ancestor(x, shape.depth(local)) == start &&
           tree.nca(x, start + RECORD_NODES / 2) == global(shape.nca(local, RECORD_NODES / 2)) &&
           tree.nca(x, record ? 1 : count() - 1) == 0;
}

void Records::verify(const CompressedTree &tree) const {
    require(tree.count() == count() && tree.size(0) == count() && tree.access(0) == ROOT_LABEL, "the root is right");
    constexpr uint64_t SPAN = 50000;
    std::mt19937_64 random(1);
    for (uint64_t i = 1; i <= SPAN; i++)
        for (uint64_t x : {i, count() - i, (uint64_t(1) << 32) - SPAN / 2 + i, random() % count()})
            if (x > 0 && x < count()) require(answers_rightly(tree, x), "node " + std::to_string(x) + " is right");
}
