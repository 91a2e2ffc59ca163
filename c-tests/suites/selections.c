// A selection holds the nodes that a scan of a plain tree finds.
#include "../plain.h"

// Checks every query of a selection, and frees it.
static void check_matches(tdag_selection *selection, const plain_tree *plain,
                          bool (*matches)(const plain_tree *, tdag_node)) {
    // The matches, between two entries that say "no such node".
    tdag_node *padded = allocate(plain->count + 2, sizeof *padded), *nodes = padded + 1;
    uint64_t *rank = allocate(plain->count + 1, sizeof *rank);
    size_t count = 0;
    for (tdag_node x = 0; x < plain->count; x++) {
        if (matches(plain, x)) nodes[count++] = x;
        rank[x + 1] = count;
    }
    padded[0] = nodes[count] = TDAG_NO_NODE;

    ANSWER(count, tdag_selection_count, selection);
    for (tdag_node x = 0; x < plain->count; x++) {
        ANSWER_OF(uint8_t, matches(plain, x), tdag_selection_contains, selection, x);
        ANSWER(rank[x], tdag_selection_rank, selection, x);
        ANSWER(rank[x + plain->size[x]] - rank[x], tdag_selection_count_in, selection, x);
        ANSWER(nodes[rank[x + 1]], tdag_selection_next, selection, x);
        ANSWER(padded[rank[x]], tdag_selection_prev, selection, x);
    }
    for (size_t first = 0; first <= count; first += 7) {
        tdag_node listed[10];
        size_t written = count - first < LENGTH(listed) ? count - first : LENGTH(listed);
        ANSWER(nodes[first], tdag_selection_nth, selection, first);
        ANSWER_OF(size_t, written, tdag_selection_list, selection, first, listed, LENGTH(listed));
        EQUAL(memcmp(listed, nodes + first, written * sizeof *listed), 0);
    }
    EQUAL(tdag_selection_rank(selection, plain->count, rank), TDAG_ERR_NODE_OUT_OF_RANGE);
    EQUAL(tdag_selection_list(selection, 0, NULL, 1, &count), TDAG_ERR_NULL_POINTER);
    tdag_selection_free(selection);
    free(padded);
    free(rank);
}

static bool is_leaf(const plain_tree *plain, tdag_node x) { return plain->size[x] == 1; }
static bool is_b(const plain_tree *plain, tdag_node x) { return plain->label[x] == 1; }
static bool is_b_under_a(const plain_tree *plain, tdag_node x) {
    return x > 0 && is_b(plain, x) && plain->label[plain->parent[x]] == 0;
}
static bool is_deep(const plain_tree *plain, tdag_node x) { return plain->depth[x] >= 2; }
static bool is_nothing(const plain_tree *plain, tdag_node x) { return x >= plain->count; }

static void selects_without_names(const tdag_tree *tree, const plain_tree *plain) {
    tdag_selection *selection;
    OK(tdag_select_leaves(tree, &selection));
    check_matches(selection, plain, is_leaf);
    OK(tdag_select_label(tree, 1, &selection));
    check_matches(selection, plain, is_b);
    OK(tdag_select(tree, TEXT("/*/*//*"), &selection, NULL));
    check_matches(selection, plain, is_deep);
}

static void selects_by_name(const tdag_tree *tree, const plain_tree *plain) {
    tdag_selection *selection;
    OK(tdag_select(tree, TEXT("//a/b"), &selection, NULL));
    check_matches(selection, plain, is_b_under_a);
    OK(tdag_select(tree, TEXT("//unknown"), &selection, NULL));
    check_matches(selection, plain, is_nothing);
}

static void refuses_bad_patterns(const tdag_tree *tree) {
    tdag_selection *selection;
    tdag_error error;
    FAILS(tdag_select(tree, TEXT("/a/"), &selection, &error), error, TDAG_ERR_PATTERN_SYNTAX, 3);
    CHECK(selection == NULL);

    char pattern[4000] = "//a";
    while (strlen(pattern) + 2 < sizeof pattern) strcat(pattern, "/*");
    FAILS(tdag_select(tree, pattern, strlen(pattern), &selection, &error), error, TDAG_ERR_PATTERN_TOO_COMPLEX,
          TDAG_NO_POSITION);
    EQUAL(tdag_select(tree, NULL, 1, &selection, NULL), TDAG_ERR_NULL_POINTER);
    EQUAL(tdag_select_label(NULL, 0, &selection), TDAG_ERR_NULL_POINTER);
    EQUAL(tdag_select_leaves(NULL, &selection), TDAG_ERR_NULL_POINTER);
    tdag_selection_free(NULL);
}

void test_selections(void) {
    for_each_tree(selects_without_names);

    tdag_options *options;
    OK(tdag_options_new(&options));
    OK(tdag_options_set_name(options, 0, TEXT("a")));
    OK(tdag_options_set_name(options, 1, TEXT("b")));
    plain_tree plain = plain_new(RANDOM, 2000, 3);
    tdag_tree *tree = plain_compress(&plain, options);
    selects_by_name(tree, &plain);
    refuses_bad_patterns(tree);
    tdag_free(tree);
    plain_free(&plain);
    tdag_options_free(options);
}
