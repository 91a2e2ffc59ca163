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

static void tuning_changes_the_bytes_and_no_answer(void) {
    static const uint32_t by_size[] = {TDAG_TUNE_SMALL, TDAG_TUNE_BALANCED, TDAG_TUNE_FAST};
    plain_tree plain = plain_new(RECORDS, 20000, 6);
    // Records that differ here and there leave the builder something to choose.
    for (size_t x = 0; x < plain.count; x += 1 + (x * x >> 3) % 61) plain.label[x] = 6;
    tdag_stats stats[LENGTH(by_size)];
    tdag_options *options;
    OK(tdag_options_new(&options));
    for (size_t i = 0; i < LENGTH(by_size); i++) {
        OK(tdag_options_set_tuning(options, by_size[i]));
        tdag_tree *tree = plain_compress(&plain, options);
        check_queries(tree, &plain);
        OK(tdag_get_stats(tree, &stats[i]));
        tdag_free(tree);
    }
    CHECK(stats[0].bytes <= stats[1].bytes && stats[1].bytes <= stats[2].bytes && stats[0].bytes < stats[2].bytes);
    tdag_options_free(options);
    plain_free(&plain);
}

void test_queries(void) {
    tuning_changes_the_bytes_and_no_answer();
    for_each_tree(check_queries);
    for_each_tree(refuses_nodes_outside);
    decompress_keeps_to_its_capacity();
}
