// The arguments of the timed queries, and the race of the three structures over them.
#pragma once
#include <random>

#include "compressed_tree.hpp"

struct SuccinctTree;

// Uniformly random nodes below the root. Half of the ys are close to their x, and distances stay within the tree.
struct Questions {
    static constexpr size_t COUNT = 100000;
    std::vector<uint64_t> xs, ys, distances;

    explicit Questions(const PlainTree &plain) {
        std::mt19937_64 random(1);
        uint64_t nodes = plain.count();
        for (size_t i = 0; i < COUNT; i++) {
            uint64_t x = 1 + random() % (nodes - 1);
            xs.push_back(x);
            ys.push_back(i % 2 ? random() % nodes : std::min(nodes - 1, x + random() % 100));
            distances.push_back(1 + random() % plain.depth(x));
        }
    }
};

// Nanoseconds a query. sdsl's is NAN for height, which it lacks.
struct QueryTime {
    const char *query;
    double tdag, sdsl, plain;
};

struct QueryTimes {
    std::vector<QueryTime> each;
    // Over the seven queries that make sdsl navigate: all but access and height.
    QueryTime mean;
};

QueryTime mean_time(const char *query, const std::vector<QueryTime> &times);

QueryTimes race_queries(const CompressedTree &tree, const SuccinctTree &succinct, const PlainTree &plain);
