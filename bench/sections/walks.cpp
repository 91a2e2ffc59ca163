// Whole walks with a cursor, beside the same walks over sdsl's parentheses.
#include "compressed_tree.hpp"
#include "measure.hpp"
#include "sections.hpp"
#include "succinct_tree.hpp"

namespace {

uint64_t fingerprint(uint64_t node, uint64_t label, uint64_t depth) { return (label + (depth << 32)) ^ node; }

class Cursor {
  public:
    explicit Cursor(const CompressedTree &tree) : cursor_(own(tdag_cursor_free, tdag_cursor_new, tree.get(), 0)) {
        check(tdag_cursor_visit(cursor_.get(), &visit_));
    }

    bool next_preorder() { return move<tdag_cursor_next_preorder>(); }
    bool first_child() { return move<tdag_cursor_first_child>(); }
    bool next_sibling() { return move<tdag_cursor_next_sibling>(); }
    bool parent() { return move<tdag_cursor_parent>(); }

    size_t advance(tdag_label *labels, uint64_t *depths, size_t capacity) {
        size_t count = 0;
        check(tdag_cursor_advance(cursor_.get(), labels, depths, capacity, &count));
        return count;
    }

    uint64_t read() const { return fingerprint(visit_.node, visit_.label, visit_.depth); }

  private:
    template <auto step> bool move() { return step(cursor_.get(), &visit_) == TDAG_OK && visit_.node != TDAG_NO_NODE; }

    Handle<tdag_cursor> cursor_;
    // Where the last move led.
    tdag_visit visit_;
};

// Keeps a node's number and the position of its opening parenthesis. They give its depth without rank or select.
class SuccinctCursor {
  public:
    explicit SuccinctCursor(const SuccinctTree &tree) : tree_(tree), nodes_(tree.labels.size()) {}

    bool next_preorder() {
        if (node_ + 1 == nodes_) return false;
        open_ = sdsl::bits::next(tree_.bits.data(), open_ + 1);
        node_++;
        return true;
    }

    bool first_child() { return tree_.bits[open_ + 1] && move(open_ + 1, depth() + 1); }
    bool parent() { return node_ != 0 && move(tree_.support.enclose(open_), depth() - 1); }

    bool next_sibling() {
        size_t after = (tree_.bits[open_ + 1] ? tree_.support.find_close(open_) : open_ + 1) + 1;
        return after < 2 * nodes_ && tree_.bits[after] && move(after, depth());
    }

    uint64_t read() const { return fingerprint(node_, tree_.labels[node_], depth()); }

  private:
    uint64_t depth() const { return 2 * node_ - open_; }

    bool move(size_t open, uint64_t new_depth) {
        open_ = open;
        node_ = (open + new_depth) / 2;
        return true;
    }

    const SuccinctTree &tree_;
    uint64_t nodes_, node_ = 0, open_ = 0;
};

template <class Place> uint64_t walk_in_preorder(Place place) {
    uint64_t sum = place.read();
    while (place.next_preorder()) sum += place.read();
    return sum;
}

uint64_t walk_in_bulk(Cursor cursor) {
    constexpr size_t RUN = 512;
    tdag_label labels[RUN];
    uint64_t depths[RUN], sum = cursor.read(), node = 0;
    while (size_t count = cursor.advance(labels, depths, RUN))
        for (size_t i = 0; i < count; i++) sum += fingerprint(++node, labels[i], depths[i]);
    return sum;
}

template <class Place> uint64_t walk_by_edges(Place place) {
    for (uint64_t sum = 0;;) {
        sum += place.read();
        if (place.first_child()) continue;
        while (!place.next_sibling())
            if (!place.parent()) return sum;
    }
}

}  // namespace

void sections::walks(const Run &run) {
    Table table("walks", "Nanoseconds a node in a whole walk",
                {"Tree", "Preorder: sdsl", "tdag in bulk", "ratio", "tdag by steps", "ratio", "By edges: sdsl", "tdag",
                 "ratio"});
    run.fill(table, [&](const std::string &name, const PlainTree &plain) {
        CompressedTree tree(plain);
        SuccinctTree succinct(plain);
        auto best = race(
            "the walks", plain.count(), [&] { return walk_in_preorder(Cursor(tree)); },
            [&] { return walk_in_preorder(SuccinctCursor(succinct)); }, [&] { return walk_by_edges(Cursor(tree)); },
            [&] { return walk_by_edges(SuccinctCursor(succinct)); }, [&] { return walk_in_bulk(Cursor(tree)); });
        table.add({name, best[1], best[4], best[4] / best[1], best[0], best[0] / best[1], best[3], best[2],
                   best[2] / best[3]});
    });
}
