// Building from an array and from events, and decompressing.
#include <random>

#include "compressed_tree.hpp"
#include "measure.hpp"
#include "sections.hpp"

// The time to sort as many random 64-bit keys: a unit that carries over between machines.
static double time_sort(size_t count) {
    std::vector<uint64_t> keys(count);
    std::generate(keys.begin(), keys.end(), std::mt19937_64(1));
    return nanoseconds([&] { std::sort(keys.begin(), keys.end()); });
}

void sections::build(const Run &run) {
    Table table("build", "Build and decompress, for each node",
                {"Tree", "Sort ns", "Build ns", "Build / sort", "Build bytes", "Two threads ns", "Speedup",
                 "Decompress ns", "Decompress / sort"});
    run.fill(table, [&](const std::string &name, const PlainTree &plain) {
        double nodes = plain.count(), sort = INFINITY, decompress = INFINITY;
        Builds one, two;
        for (int pass = 0; pass < PASSES; pass++) {
            sort = std::min(sort, time_sort(plain.count()));
            one.again([&] { return CompressedTree(plain); });
            two.again([&] { return CompressedTree(plain, TDAG_MERGE_FREQUENT_PAIRS, 2); });
            require(one.tree->buffer() == two.tree->buffer(), "two threads write the same bytes as one");
            decompress = std::min(decompress, one.tree->time_round_trip(plain));
        }
        table.add({name, sort / nodes, one.time / nodes, one.time / sort, one.peak / nodes, two.time / nodes,
                   one.time / two.time, decompress / nodes, decompress / sort});
    });
}

void sections::builder(const Run &run) {
    Table table("builder", "The streaming builder against the array build, for each node",
                {"Tree", "Array bits", "Builder bits", "Size ratio", "Array ns", "Builder ns", "Time ratio"});
    run.fill(table, [&](const std::string &name, const PlainTree &plain) {
        std::vector<uint64_t> events = plain.events();
        Builds array, stream;
        for (int pass = 0; pass < PASSES; pass++) {
            array.again([&] { return CompressedTree(plain); });
            stream.again([&] {
                auto streamer = own(tdag_builder_free, tdag_builder_new, nullptr);
                check(tdag_builder_push(streamer.get(), events.data(), events.size(), nullptr));
                return CompressedTree(streamer.get());
            });
        }
        array.tree->time_round_trip(plain);
        stream.tree->time_round_trip(plain);
        double nodes = plain.count(), array_bits = array.tree->bits_per_node(), bits = stream.tree->bits_per_node();
        table.add({name, array_bits, bits, bits / array_bits, array.time / nodes, stream.time / nodes,
                   stream.time / array.time});
    });
}
