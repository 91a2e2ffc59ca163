// Parent arrays come in any order, and a bad one is refused with its position.
#include "../plain.h"

#define ROOT TDAG_NO_NODE

static void takes_any_order(uint64_t parent_of_root) {
    const uint64_t parents[] = {3, 2, parent_of_root, 2};
    const tdag_label labels[] = {10, 11, 12, 13};
    const tdag_node nodes[] = {3, 1, 0, 2};
    tdag_node preorder[4];
    tdag_tree *tree;
    tdag_error error;
    memset(&error, 0x55, sizeof error);
    OK(tdag_build_from_parent_array(parents, labels, 4, NULL, preorder, &tree, &error));
    CHECK(error.status == TDAG_OK && error.os_error == 0 && error.position == TDAG_NO_POSITION && !error.message[0]);
    for (size_t i = 0; i < 4; i++) {
        EQUAL(preorder[i], nodes[i]);
        ANSWER_OF(tdag_label, labels[i], tdag_access, tree, nodes[i]);
        ANSWER(i == 2 ? ROOT : nodes[parents[i]], tdag_parent, tree, nodes[i]);
    }
    tdag_free(tree);

    OK(tdag_build_from_parent_array(parents, NULL, 4, NULL, NULL, &tree, NULL));
    ANSWER_OF(tdag_label, 0, tdag_access, tree, 3);
    tdag_free(tree);
}

static void refuses_what_is_no_tree(void) {
    static const struct {
        uint64_t parents[3];
        size_t count;
        tdag_status status;
        uint64_t position;
        const char *words;
    } cases[] = {
        {{0}, 0, TDAG_ERR_EMPTY_TREE, 0, "no nodes"},
        {{1, 0}, 2, TDAG_ERR_NO_ROOT, TDAG_NO_POSITION, "no root"},
        {{ROOT, 0, ROOT}, 3, TDAG_ERR_MULTIPLE_ROOTS, 2, "position 2"},
        {{ROOT, 1, 0}, 3, TDAG_ERR_MULTIPLE_ROOTS, 1, "position 1"},
        {{ROOT, 0, 3}, 3, TDAG_ERR_PARENT_OUT_OF_RANGE, 2, "entry 2"},
        {{ROOT, 1, 2}, 3, TDAG_ERR_MULTIPLE_ROOTS, 1, "from 1"},
    };
    for (size_t i = 0; i < LENGTH(cases); i++) {
        tdag_error error;
        tdag_tree *tree = (tdag_tree *)&error;
        FAILS(tdag_build_from_parent_array(cases[i].parents, NULL, cases[i].count, NULL, NULL, &tree, &error), error,
              cases[i].status, cases[i].position);
        CHECK(tree == NULL);
        CHECK(strstr(error.message, cases[i].words) != NULL);
        EQUAL(tdag_build_from_parent_array(cases[i].parents, NULL, cases[i].count, NULL, NULL, &tree, NULL),
              cases[i].status);
    }
}

static void names_an_entry_on_the_cycle(void) {
    const uint64_t parents[] = {ROOT, 2, 3, 2};
    tdag_tree *tree;
    tdag_error error;
    EQUAL(tdag_build_from_parent_array(parents, NULL, 4, NULL, NULL, &tree, &error), TDAG_ERR_CYCLE);
    CHECK(error.position == 2 || error.position == 3);
}

static void reports_its_measures(void) {
    plain_tree plain = plain_new(RECORDS, 60001, 6);
    tdag_tree *tree = plain_compress(&plain, NULL);
    tdag_stats stats;
    const uint8_t *data;
    size_t length;
    OK(tdag_get_stats(tree, &stats));
    OK(tdag_buffer(tree, &data, &length));
    EQUAL(stats.nodes, plain.count);
    EQUAL(stats.bytes, length);
    EQUAL(stats.names, 0);
    // The buffer's own version follows its magic number.
    CHECK(stats.format_version == data[4] && stats.format_version <= tdag_format_version());
    CHECK(stats.dag_height > 0 && stats.dag_height <= stats.clusters && stats.clusters < 200);
    EQUAL(stats.bits_per_node * (double)plain.count + 0.5, 8 * length);
    EQUAL(strcmp(tdag_version(), TDAG_VERSION), 0);
    tdag_free(tree);
    plain_free(&plain);
}

void test_input(void) {
    takes_any_order(ROOT);
    takes_any_order(2);
    refuses_what_is_no_tree();
    names_an_entry_on_the_cycle();
    reports_its_measures();
}
