#include "questions.hpp"

#include "measure.hpp"
#include "succinct_tree.hpp"

QueryTime mean_time(const char *query, const std::vector<QueryTime> &times) {
    auto mean = [&](double QueryTime::*side) {
        std::vector<double> values;
        for (auto &time : times) values.push_back(time.*side);
        return geometric_mean(values);
    };
    return {query, mean(&QueryTime::tdag), mean(&QueryTime::sdsl), mean(&QueryTime::plain)};
}

// One side of a race: puts every question to a structure.
template <class Tree, class Ask> static auto side(const Tree &tree, Ask ask) {
    return [&tree, ask] {
        uint64_t sum = 0;
        for (size_t i = 0; i < Questions::COUNT; i++) sum += ask(tree, i);
        return sum;
    };
}

QueryTimes race_queries(const CompressedTree &tree, const SuccinctTree &succinct, const PlainTree &plain) {
    const Questions q(plain);
    auto time = [&](const char *query, auto ask) {
        auto best = race(query, Questions::COUNT, side(tree, ask), side(succinct, ask), side(plain, ask));
        return QueryTime{query, best[0], best[1], best[2]};
    };
    std::vector<QueryTime> each{
        time("depth", [&](auto &t, size_t i) { return t.depth(q.xs[i]); }),
        time("size", [&](auto &t, size_t i) { return t.size(q.xs[i]); }),
        time("parent", [&](auto &t, size_t i) { return t.parent(q.xs[i]); }),
        time("first_child", [&](auto &t, size_t i) { return t.first_child(q.xs[i]); }),
        time("next_sibling", [&](auto &t, size_t i) { return t.next_sibling(q.xs[i]); }),
        time("level_ancestor", [&](auto &t, size_t i) { return t.level_ancestor(q.xs[i], q.distances[i]); }),
        time("nca", [&](auto &t, size_t i) { return t.nca(q.xs[i], q.ys[i]); }),
    };
    QueryTime mean = mean_time("mean", each);

    each.push_back(time("access", [&](auto &t, size_t i) { return t.access(q.xs[i]); }));
    auto height = [&](auto &t, size_t i) { return t.height(q.xs[i]); };
    auto best = race("height", Questions::COUNT, side(tree, height), side(plain, height));
    each.push_back({"height", best[0], NAN, best[1]});
    return {each, mean};
}
