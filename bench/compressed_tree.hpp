// tdag through its C ABI, with the same methods as the peers.
#pragma once
#include <cmath>
#include <memory>
#include <optional>
#include <string_view>

#include "measure.hpp"
#include "plain_tree.hpp"

// Ends the run unless the status is TDAG_OK.
void check(tdag_status status);

template <class T> using Handle = std::unique_ptr<T, void (*)(T *)>;

// Owns what `make` gives for these arguments, which come before its output.
template <class T, class Make, class... Arguments> Handle<T> own(void (*free)(T *), Make make, Arguments... arguments) {
    T *handle = nullptr;
    check(make(arguments..., &handle));
    return {handle, free};
}

class CompressedTree {
  public:
    explicit CompressedTree(const PlainTree &plain, uint32_t merge_order = TDAG_MERGE_FREQUENT_PAIRS,
                            uint32_t threads = 1, uint32_t tuning = TDAG_TUNE_BALANCED);
    // Finishes the builder.
    explicit CompressedTree(tdag_builder *builder);
    explicit CompressedTree(std::string_view xml);

    const tdag_tree *get() const { return tree_.get(); }
    std::string_view buffer() const;
    uint64_t count() const;
    // The buffer, and whatever a handle on it holds on the heap after answering queries.
    double bits_per_node() const;
    // Decompresses the tree, requires it to equal `plain`, and gives the nanoseconds that the first part took.
    double time_round_trip(const PlainTree &plain) const;

    // These drop the status, to keep its test out of the timings. A failure shows as a wrong answer.
    uint64_t access(uint64_t x) const { return ask<tdag_access, tdag_label>(x); }
    uint64_t depth(uint64_t x) const { return ask<tdag_depth>(x); }
    uint64_t height(uint64_t x) const { return ask<tdag_height>(x); }
    uint64_t size(uint64_t x) const { return ask<tdag_size>(x); }
    uint64_t parent(uint64_t x) const { return ask<tdag_parent>(x); }
    uint64_t first_child(uint64_t x) const { return ask<tdag_first_child>(x); }
    uint64_t next_sibling(uint64_t x) const { return ask<tdag_next_sibling>(x); }
    uint64_t level_ancestor(uint64_t x, uint64_t distance) const { return ask<tdag_level_ancestor>(x, distance); }
    uint64_t nca(uint64_t x, uint64_t y) const { return ask<tdag_nca>(x, y); }

  private:
    CompressedTree() = default;

    // Takes the tree that `make` gives for these arguments, which come before its output and its error.
    template <class Make, class... Arguments> void take(Make make, Arguments... arguments);

    template <auto query, class Answer = uint64_t, class... Arguments> Answer ask(Arguments... arguments) const {
        Answer answer = 0;
        query(get(), arguments..., &answer);
        return answer;
    }

    Handle<tdag_tree> tree_{nullptr, tdag_free};
};

// Keeps the best time and the highest peak of memory over several builds, and the latest tree.
struct Builds {
    double time = INFINITY, peak = 0;
    std::optional<CompressedTree> tree;

    template <class Make> void again(Make make) {
        tree.reset();
        peak = std::max(peak, peak_bytes([&] { time = std::min(time, nanoseconds([&] { tree = make(); })); }));
    }
};
