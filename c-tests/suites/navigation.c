// The navigation beyond the ten queries gives a plain tree's answers.
#include "../plain.h"

static void check_children(const tdag_tree *tree, const tdag_child_index *index, const plain_tree *plain, tdag_node x) {
    tdag_label wanted = plain->label[x + plain->size[x] - 1];
    tdag_node before = TDAG_NO_NODE, first_wanted = TDAG_NO_NODE;
    uint64_t rank = 0;
    for (tdag_node child = x + 1; child < x + plain->size[x]; child += plain->size[child]) {
        ANSWER(before, tdag_prev_sibling, tree, child);
        ANSWER(rank, tdag_child_rank, index, child);
        ANSWER(child, tdag_child, index, x, rank);
        if (first_wanted == TDAG_NO_NODE && plain->label[child] == wanted) first_wanted = child;
        before = child;
        rank++;
    }
    ANSWER(before, tdag_last_child, tree, x);
    ANSWER(first_wanted, tdag_child_by_label, tree, x, wanted);
    ANSWER(x, tdag_find_sorted_path, tree, x, NULL, 0);
    if (rank < 2) ANSWER(first_wanted, tdag_find_sorted_path, tree, x, &wanted, 1);
    ANSWER(rank, tdag_child_count, index, x);
    ANSWER(TDAG_NO_NODE, tdag_child, index, x, rank);
    ANSWER_OF(uint8_t, rank == 0, tdag_is_leaf, tree, x);
}

static void check_navigation(const tdag_tree *tree, const plain_tree *plain) {
    uint64_t seed = 4, out;
    tdag_child_index *index;
    OK(tdag_child_index_new(tree, &index));
    for (tdag_node x = 0; x < plain->count; x++) {
        check_children(tree, index, plain, x);
        tdag_node y = random_below(&seed, plain->count), nca = plain_nca(plain, x, y);
        ANSWER_OF(uint8_t, nca == x, tdag_is_ancestor, tree, x, y);
        ANSWER(plain->depth[x] + plain->depth[y] - 2 * plain->depth[nca], tdag_distance, tree, x, y);
        uint64_t postorder = x - plain->depth[x] + plain->size[x] - 1;
        ANSWER(postorder, tdag_postorder, tree, x);
        ANSWER(x, tdag_node_at_postorder, tree, postorder);
    }
    EQUAL(tdag_last_child(tree, plain->count, &out), TDAG_ERR_NODE_OUT_OF_RANGE);
    EQUAL(tdag_node_at_postorder(tree, plain->count, &out), TDAG_ERR_NODE_OUT_OF_RANGE);
    EQUAL(tdag_child_count(index, plain->count, &out), TDAG_ERR_NODE_OUT_OF_RANGE);
    tdag_child_index_free(index);
}

static void check_histogram(const tdag_tree *tree, const plain_tree *plain) {
    size_t count = 0;
    EQUAL(tdag_label_histogram(tree, NULL, NULL, 0, &count), TDAG_ERR_CAPACITY);
    tdag_label *labels = allocate(count, sizeof *labels);
    uint64_t *counts = allocate(count, sizeof *counts), total = 0;
    ANSWER_OF(size_t, count, tdag_label_histogram, tree, labels, NULL, count);
    ANSWER_OF(size_t, count, tdag_label_histogram, tree, NULL, counts, count);
    for (size_t i = 0; i < count; i++) {
        uint64_t nodes = 0;
        for (size_t x = 0; x < plain->count; x++) nodes += plain->label[x] == labels[i];
        EQUAL(counts[i], nodes);
        CHECK(nodes > 0 && (i == 0 || labels[i - 1] < labels[i]));
        total += nodes;
    }
    EQUAL(total, plain->count);
    free(labels);
    free(counts);
}

void test_navigation(void) {
    for_each_tree(check_navigation);
    for_each_tree(check_histogram);

    tdag_child_index *index;
    size_t count;
    EQUAL(tdag_child_index_new(NULL, &index), TDAG_ERR_NULL_POINTER);
    EQUAL(tdag_label_histogram(NULL, NULL, NULL, 0, &count), TDAG_ERR_NULL_POINTER);
    tdag_child_index_free(NULL);
}
