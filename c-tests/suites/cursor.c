// A cursor moves as a finger on a plain tree does.
#include "../plain.h"

static void check_visit(tdag_visit visit, const plain_tree *plain, tdag_node x) {
    EQUAL(visit.node, x);
    EQUAL(visit.depth, x == TDAG_NO_NODE ? 0 : plain->depth[x]);
    EQUAL(visit.label, x == TDAG_NO_NODE ? 0 : plain->label[x]);
}

static void check_place(const tdag_cursor *cursor, const plain_tree *plain, tdag_node x) {
    tdag_visit visit;
    OK(tdag_cursor_visit(cursor, &visit));
    check_visit(visit, plain, x);
}

static void check_walks(const tdag_tree *tree, const plain_tree *plain) {
    static tdag_status (*const moves[])(tdag_cursor *, tdag_visit *) = {
        tdag_cursor_parent,        tdag_cursor_first_child,  tdag_cursor_next_sibling,
        tdag_cursor_next_preorder, tdag_cursor_skip_subtree,
    };
    tdag_cursor *cursor;
    EQUAL(tdag_cursor_new(tree, plain->count, &cursor), TDAG_ERR_NODE_OUT_OF_RANGE);
    CHECK(cursor == NULL);

    uint64_t seed = 3;
    tdag_node x = plain->count / 2;
    OK(tdag_cursor_new(tree, x, &cursor));
    for (int step = 1; step <= 1000; step++) {
        check_place(cursor, plain, x);
        const tdag_node targets[] = {
            plain->parent[x], plain_first_child(plain, x), plain_next_sibling(plain, x), x + 1, x + plain->size[x],
        };
        size_t move = random_below(&seed, LENGTH(moves));
        bool exists = targets[move] < plain->count;
        tdag_visit visit;
        OK(moves[move](cursor, &visit));
        check_visit(visit, plain, exists ? targets[move] : TDAG_NO_NODE);
        if (exists) x = targets[move];
        if (step % 20 == 0) {
            x = random_below(&seed, plain->count);
            OK(tdag_cursor_seek(cursor, x));
        }
    }
    EQUAL(tdag_cursor_seek(cursor, plain->count), TDAG_ERR_NODE_OUT_OF_RANGE);
    check_place(cursor, plain, x);
    tdag_cursor_free(cursor);
}

static void check_advances(const tdag_tree *tree, const plain_tree *plain) {
    tdag_label labels[300];
    uint64_t seed = 5, depths[300];
    size_t count;
    tdag_cursor *cursor;
    OK(tdag_cursor_new(tree, 0, &cursor));
    EQUAL(tdag_cursor_advance(cursor, NULL, depths, 1, &count), TDAG_ERR_NULL_POINTER);
    EQUAL(tdag_cursor_advance(cursor, (tdag_label *)depths, depths, 1, &count), TDAG_ERR_INVALID_ARGUMENT);
    ANSWER_OF(size_t, 0, tdag_cursor_advance, cursor, NULL, NULL, 0);
    for (tdag_node x = 0; x + 1 < plain->count;) {
        size_t capacity = 1 + random_below(&seed, LENGTH(labels)), left = plain->count - 1 - x;
        count = capacity < left ? capacity : left;
        ANSWER_OF(size_t, count, tdag_cursor_advance, cursor, labels, depths, capacity);
        EQUAL(memcmp(labels, plain->label + x + 1, count * sizeof *labels), 0);
        EQUAL(memcmp(depths, plain->depth + x + 1, count * sizeof *depths), 0);
        x += count;
        check_place(cursor, plain, x);
    }
    ANSWER_OF(size_t, 0, tdag_cursor_advance, cursor, labels, depths, 1);
    tdag_cursor_free(cursor);
}

static void may_be_freed_after_its_tree(void) {
    plain_tree plain = plain_new(RANDOM, 100, 2);
    tdag_tree *tree = plain_compress(&plain, NULL);
    tdag_cursor *cursor;
    OK(tdag_cursor_new(tree, 50, &cursor));
    plain_free(&plain);
    tdag_free(tree);
    tdag_cursor_free(cursor);
}

void test_cursor(void) {
    for_each_tree(check_walks);
    for_each_tree(check_advances);
    may_be_freed_after_its_tree();
}
