// Other ways to build and to read the real trees, each as one row of ratios to sdsl.
#include "questions.hpp"
#include "sections.hpp"
#include "succinct_tree.hpp"

namespace {

struct Way {
    const char *name;
    uint32_t merge_order, tuning;
};

void compare(const Run &run, const char *name, const char *title, const std::vector<Way> &ways) {
    constexpr size_t SCORED = 7;
    // For each way and column, the figure on each tree.
    std::vector<std::vector<std::vector<double>>> figures(ways.size(), std::vector<std::vector<double>>(2 + SCORED));
    std::vector<Cell> header{"Build", "Times smaller", "Mean"};
    for (auto &stem : run.stems) {
        if (stem.find('/') != std::string::npos) continue;
        PlainTree plain = PlainTree::read(run.corpus + "/" + stem);
        SuccinctTree succinct(plain);
        for (size_t way = 0; way < ways.size(); way++) {
            CompressedTree tree(plain, ways[way].merge_order, 1, ways[way].tuning);
            auto [each, mean] = race_queries(tree, succinct, plain);
            figures[way][0].push_back(succinct.bits_per_node() / tree.bits_per_node());
            figures[way][1].push_back(mean.tdag / mean.sdsl);
            for (size_t query = 0; query < SCORED; query++) {
                figures[way][2 + query].push_back(each[query].tdag / each[query].sdsl);
                if (header.size() < 3 + SCORED) header.push_back(each[query].query);
            }
        }
    }
    if (figures[0][0].empty()) return;
    Table table(name, title, header);
    for (size_t way = 0; way < ways.size(); way++) {
        std::vector<Cell> row{ways[way].name};
        for (auto &column : figures[way]) row.push_back(geometric_mean(column));
        table.add(row);
    }
    table.print();
}

}  // namespace

void sections::tunings(const Run &run) {
    compare(run, "tunings", "sdsl's size over tdag's, and tdag's time over sdsl's, on the real trees",
            {{"small", TDAG_MERGE_FREQUENT_PAIRS, TDAG_TUNE_SMALL},
             {"balanced", TDAG_MERGE_FREQUENT_PAIRS, TDAG_TUNE_BALANCED},
             {"fast", TDAG_MERGE_FREQUENT_PAIRS, TDAG_TUNE_FAST},
             {"greedy, a top DAG", TDAG_MERGE_GREEDY, TDAG_TUNE_BALANCED}});
}

// bench/run gives this section a library that does not use AVX2.
void sections::kernel(const Run &run) {
    compare(run, "kernel", "The same on 128-bit vectors",
            {{"balanced", TDAG_MERGE_FREQUENT_PAIRS, TDAG_TUNE_BALANCED}});
}
