// Single queries beside sdsl and plain arrays.
#include <optional>

#include "questions.hpp"
#include "sections.hpp"
#include "succinct_tree.hpp"

void sections::queries(const Run &run) {
    Table by_tree("trade-off", "Size, and mean time of the seven navigation queries",
                  {"Tree", "tdag bits", "sdsl bits", "Plain bits", "tdag ns", "sdsl ns", "Plain ns", "Time ratio"});
    Table by_query("queries", "Nanoseconds a query, as the mean over the trees",
                   {"Query", "Trees", "tdag", "sdsl", "Plain arrays", "tdag / sdsl"}, 2);
    std::optional<Table> detail;
    std::vector<QueryTimes> group_times;

    auto visit = [&](const std::string &name, const PlainTree &plain) {
        CompressedTree tree(plain);
        SuccinctTree succinct(plain);
        auto &[each, mean] = group_times.emplace_back(race_queries(tree, succinct, plain));
        by_tree.add({name, tree.bits_per_node(), succinct.bits_per_node(), PlainTree::BITS_PER_NODE, mean.tdag,
                     mean.sdsl, mean.plain, mean.tdag / mean.sdsl});

        std::vector<Cell> header{"Tree"}, row{name};
        for (auto &time : each) {
            header.push_back(time.query);
            auto whole = [](double ns) { return std::isnan(ns) ? "-" : grouped(std::llround(ns)); };
            row.push_back(whole(time.tdag) + " / " + whole(time.sdsl));
        }
        if (!detail) detail.emplace("queries-by-tree", "Nanoseconds a query, tdag / sdsl", header);
        detail->add(row);
    };
    run.each_tree(visit, [&](const std::string &group) {
        by_tree.add_mean(group + " trees");
        for (size_t query = 0; query < group_times[0].each.size(); query++) {
            std::vector<QueryTime> times;
            for (auto &tree_times : group_times) times.push_back(tree_times.each[query]);
            QueryTime mean = mean_time(times[0].query, times);
            by_query.add({mean.query, group, mean.tdag, mean.sdsl, mean.plain, mean.tdag / mean.sdsl});
        }
        group_times.clear();
    });
    by_tree.print();
    by_query.print();
    if (detail) detail->print();
}
