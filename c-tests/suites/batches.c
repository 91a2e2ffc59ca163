// Batches give a plain tree's answers, or write nothing.
#include "../plain.h"

enum { COUNT = 150 };

#define BATCH(answers, want, function, ...)                         \
    do {                                                            \
        memset(answers, 0x55, sizeof answers);                      \
        OK(function(tree, __VA_ARGS__, COUNT, answers));            \
        for (size_t i = 0; i < COUNT; i++) EQUAL(answers[i], want); \
    } while (0)

static void check_batches(const tdag_tree *tree, const plain_tree *plain) {
    uint64_t seed = 2, xs[COUNT], ys[COUNT], distances[COUNT], out[COUNT];
    tdag_label labels[COUNT];
    for (size_t i = 0; i < COUNT; i++) {
        xs[i] = random_below(&seed, plain->count);
        ys[i] = random_below(&seed, plain->count);
        distances[i] = random_below(&seed, plain->depth[xs[i]] + 2);
    }
    BATCH(labels, plain->label[xs[i]], tdag_access_batch, xs);
    BATCH(out, plain->depth[xs[i]], tdag_depth_batch, xs);
    BATCH(out, plain->height[xs[i]], tdag_height_batch, xs);
    BATCH(out, plain->size[xs[i]], tdag_size_batch, xs);
    BATCH(out, plain->parent[xs[i]], tdag_parent_batch, xs);
    BATCH(out, plain_first_child(plain, xs[i]), tdag_first_child_batch, xs);
    BATCH(out, plain_next_sibling(plain, xs[i]), tdag_next_sibling_batch, xs);
    BATCH(out, plain_level_ancestor(plain, xs[i], distances[i]), tdag_level_ancestor_batch, xs, distances);
    BATCH(out, plain_nca(plain, xs[i], ys[i]), tdag_nca_batch, xs, ys);
    BATCH(out, xs[i], tdag_nca_batch, xs, xs);
    OK(tdag_depth_batch(tree, NULL, 0, NULL));

    ys[COUNT - 1] = plain->count;
    EQUAL(tdag_depth_batch(tree, ys, COUNT, out), TDAG_ERR_NODE_OUT_OF_RANGE);
    EQUAL(tdag_nca_batch(tree, xs, ys, COUNT, out), TDAG_ERR_NODE_OUT_OF_RANGE);
    EQUAL(memcmp(out, xs, sizeof out), 0);
}

void test_batches(void) { for_each_tree(check_batches); }
