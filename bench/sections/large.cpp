// Generated trees, from a million nodes to five billion.
#include "measure.hpp"
#include "questions.hpp"
#include "records.hpp"
#include "sections.hpp"
#include "succinct_tree.hpp"

constexpr uint64_t MILLION = 1000000;
constexpr double MIB = 1 << 20;

void sections::scaling(const Run &run) {
    Table table("scaling", "Records in random order, built from an array",
                {"Nodes", "Build ns a node", "Build bytes a node", "tdag bits", "sdsl bits", "tdag query ns",
                 "sdsl query ns", "Plain query ns"});
    for (uint64_t millions : {1, 10, 100}) {
        PlainTree plain = Records(millions * MILLION / run.divisor, Records::RANDOM).plain();
        Builds builds;
        for (int pass = 0; pass < PASSES; pass++) builds.again([&] { return CompressedTree(plain); });
        SuccinctTree succinct(plain);
        QueryTime query = race_queries(*builds.tree, succinct, plain).mean;
        table.add({grouped(plain.count()), builds.time / plain.count(), builds.peak / plain.count(),
                   builds.tree->bits_per_node(), succinct.bits_per_node(), query.tdag, query.sdsl, query.plain});
    }
    table.print();
}

static void stream(const char *name, uint64_t nodes, uint32_t threads, std::initializer_list<Records::Order> orders) {
    Table table(name, "Records through the streaming builder",
                {"Order", "Nodes", "Threads", "Peak MiB", "Buffer bytes", "Seconds", "ns a node"});
    for (Records::Order order : orders) {
        Records records(nodes, order);
        Builds builds;
        builds.again([&] { return records.stream(threads); });
        records.verify(*builds.tree);
        table.add({order == Records::CYCLE ? "a cycle" : "random", grouped(records.count()), grouped(threads),
                   builds.peak / MIB, grouped(builds.tree->buffer().size()), builds.time / 1e9,
                   builds.time / records.count()});
    }
    table.print();
}

void sections::streaming(const Run &run) {
    stream("streaming", 100 * MILLION / run.divisor, 1, {Records::CYCLE, Records::RANDOM});
}

// On two threads, because this is by far the longest section.
void sections::billions(const Run &run) { stream("billions", 5000 * MILLION / run.divisor, 2, {Records::CYCLE}); }
