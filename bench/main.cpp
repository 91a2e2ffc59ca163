// Usage: driver SECTION DIVISOR CORPUS [STEM...]. bench/run calls this.
#include <cstdio>
#include <map>

#include "measure.hpp"
#include "sections.hpp"

void Run::each_tree(const Visit &visit, const std::function<void(const std::string &)> &end_group) const {
    for (bool random : {false, true}) {
        bool any = false;
        for (auto &stem : stems) {
            size_t name_start = stem.find('/') + 1;
            if ((name_start > 0) != random) continue;
            visit(stem.substr(name_start), PlainTree::read(corpus + "/" + stem));
            any = true;
        }
        if (any) end_group(random ? "random" : "real");
    }
}

void Run::fill(Table &table, const Visit &visit) const {
    each_tree(visit, [&](const std::string &group) { table.add_mean(group + " trees"); });
    table.print();
}

int main(int argc, char **argv) try {
    using namespace sections;
    const std::map<std::string, void (*)(const Run &)> by_name{
        {"size", size},         {"queries", queries},      {"batches", batches}, {"walks", walks},
        {"build", build},       {"builder", builder},      {"scaling", scaling}, {"streaming", streaming},
        {"billions", billions}, {"selections", selections}, {"tunings", tunings}, {"kernel", kernel},
        {"further", further},   {"trie", trie}};
    require(argc >= 4 && by_name.count(argv[1]) && std::stoull(argv[2]) > 0,
            "the arguments are SECTION DIVISOR CORPUS [STEM...]");
    by_name.at(argv[1])(Run{std::stoull(argv[2]), argv[3], {argv + 4, argv + argc}});
} catch (const std::exception &error) {
    fprintf(stderr, "The benchmark failed: %s\n", error.what());
    return 1;
}
