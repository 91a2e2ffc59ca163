// The ten queries give a plain tree's answers.
#include "../plain.h"

static void refuses_nodes_outside(const tdag_tree *tree, const plain_tree *plain) {
    const tdag_node outside[] = {plain->count, TDAG_NO_NODE};
    for (size_t i = 0; i < LENGTH(outside); i++) {
        tdag_node x = outside[i];
        uint64_t out = 7;
        tdag_label label = 7;
        size_t count;
        const tdag_status results[] = {
            tdag_access(tree, x, &label),     tdag_depth(tree, x, &out),
            tdag_height(tree, x, &out),       tdag_size(tree, x, &out),
            tdag_parent(tree, x, &out),       tdag_first_child(tree, x, &out),
            tdag_next_sibling(tree, x, &out), tdag_level_ancestor(tree, x, 0, &out),
            tdag_nca(tree, x, 0, &out),       tdag_nca(tree, 0, x, &out),
            tdag_decompress(tree, x, &out, &label, 1, &count),
        };
        for (size_t query = 0; query < LENGTH(results); query++) EQUAL(results[query], TDAG_ERR_NODE_OUT_OF_RANGE);
        CHECK(out == 7 && label == 7);
    }
    ANSWER(TDAG_NO_NODE, tdag_level_ancestor, tree, plain->count - 1, UINT64_MAX);
}

static void decompress_keeps_to_its_capacity(void) {
    plain_tree plain = plain_new(PATH, 3, 0);
    tdag_tree *tree = plain_compress(&plain, NULL);
    uint64_t parents[4] = {7, 7, 7, 7};
    tdag_label labels[4] = {7, 7, 7, 7};
    size_t count = 0;
    EQUAL(tdag_decompress(tree, 0, parents, labels, 2, &count), TDAG_ERR_CAPACITY);
    CHECK(count == 3 && parents[0] == 7 && labels[0] == 7);
    EQUAL(tdag_decompress(tree, 1, NULL, NULL, 0, &count), TDAG_ERR_CAPACITY);
    EQUAL(count, 2);

    ANSWER_OF(size_t, 3, tdag_decompress, tree, 0, parents, NULL, 4);
    CHECK(parents[2] == 1 && parents[3] == 7);
    ANSWER_OF(size_t, 3, tdag_decompress, tree, 0, NULL, labels, 4);
    CHECK(labels[2] == plain.label[2] && labels[3] == 7);
    tdag_free(tree);
    plain_free(&plain);
}

void test_queries(void) {
    for_each_tree(check_queries);
    for_each_tree(refuses_nodes_outside);
    decompress_keeps_to_its_capacity();
}
