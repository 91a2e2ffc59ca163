// Batch calls against single calls.
#include "measure.hpp"
#include "questions.hpp"
#include "sections.hpp"

// How many times faster one batch call is than a single call for each entry of the input arrays.
template <auto single, auto batch, class Answer = uint64_t, class... Inputs>
static double speedup(const tdag_tree *tree, const Inputs &...inputs) {
    std::vector<Answer> singly(Questions::COUNT), batched(Questions::COUNT);
    auto one_by_one = [&] {
        tdag_status status = TDAG_OK;
        for (size_t i = 0; i < Questions::COUNT; i++) status |= single(tree, inputs[i]..., &singly[i]);
        return status;
    };
    auto at_once = [&] { return batch(tree, inputs.data()..., Questions::COUNT, batched.data()); };
    auto best = race("the status of a batch", Questions::COUNT, one_by_one, at_once);
    check(at_once());
    require(singly == batched, "a batch answers as single calls do");
    return best[0] / best[1];
}

void sections::batches(const Run &run) {
    Table table("batches", "Throughput of a batch, as a multiple of that of single calls",
                {"Tree", "depth", "size", "parent", "first_child", "next_sibling", "level_ancestor", "nca", "access",
                 "height", "Mean"});
    run.fill(table, [&](const std::string &name, const PlainTree &plain) {
        CompressedTree compressed(plain);
        const tdag_tree *tree = compressed.get();
        Questions q(plain);
        std::vector<double> speedups{
            speedup<tdag_depth, tdag_depth_batch>(tree, q.xs),
            speedup<tdag_size, tdag_size_batch>(tree, q.xs),
            speedup<tdag_parent, tdag_parent_batch>(tree, q.xs),
            speedup<tdag_first_child, tdag_first_child_batch>(tree, q.xs),
            speedup<tdag_next_sibling, tdag_next_sibling_batch>(tree, q.xs),
            speedup<tdag_level_ancestor, tdag_level_ancestor_batch>(tree, q.xs, q.distances),
            speedup<tdag_nca, tdag_nca_batch>(tree, q.xs, q.ys),
            speedup<tdag_access, tdag_access_batch, tdag_label>(tree, q.xs),
            speedup<tdag_height, tdag_height_batch>(tree, q.xs),
        };
        std::vector<Cell> row{name};
        row.insert(row.end(), speedups.begin(), speedups.end());
        row.push_back(geometric_mean(speedups));
        table.add(row);
    });
}
