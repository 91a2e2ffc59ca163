// Mistakes that only a C caller can make are statuses, not crashes.
#include "../plain.h"

#define NO_NULL(call) EQUAL(call, TDAG_ERR_NULL_POINTER)

static void null_handles(void) {
    uint64_t number = 0;
    tdag_label label;
    size_t length;
    const uint8_t *data;
    const char *name;
    tdag_stats stats;
    tdag_tree *tree;
    tdag_cursor *cursor;
    NO_NULL(tdag_options_set_merge_order(NULL, TDAG_MERGE_GREEDY));
    NO_NULL(tdag_options_set_tuning(NULL, TDAG_TUNE_SMALL));
    NO_NULL(tdag_options_set_threads(NULL, 2));
    NO_NULL(tdag_options_set_name(NULL, 0, TEXT("a")));
    NO_NULL(tdag_buffer(NULL, &data, &length));
    NO_NULL(tdag_save(NULL, scratch_file(), NULL));
    NO_NULL(tdag_get_stats(NULL, &stats));
    NO_NULL(tdag_name_by_label(NULL, 0, &name, &length));
    NO_NULL(tdag_label_by_name(NULL, TEXT("a"), &label));
    NO_NULL(tdag_access(NULL, 0, &label));
    NO_NULL(tdag_decompress(NULL, 0, &number, &label, 1, &length));
    NO_NULL(tdag_access_batch(NULL, &number, 1, &label));
    NO_NULL(tdag_cursor_new(NULL, 0, &cursor));
    NO_NULL(tdag_cursor_seek(NULL, 0));
    NO_NULL(tdag_cursor_parent(NULL, &(tdag_visit){0}));
    NO_NULL(tdag_builder_open(NULL, 0));
    NO_NULL(tdag_builder_intern(NULL, TEXT("a"), &label));
    NO_NULL(tdag_builder_push(NULL, &number, 1, NULL));
    NO_NULL(tdag_builder_finish(NULL, &tree, NULL));

    tdag_free(NULL);
    tdag_options_free(NULL);
    tdag_cursor_free(NULL);
    tdag_builder_free(NULL);
}

static void null_inputs_and_outputs(const tdag_tree *tree) {
    uint64_t number = 0;
    size_t length;
    const uint8_t *data;
    tdag_label label;
    tdag_tree *other;
    tdag_error error;
    FAILS(tdag_build_from_parent_array(NULL, NULL, 1, NULL, NULL, &other, &error), error, TDAG_ERR_NULL_POINTER,
          TDAG_NO_POSITION);
    CHECK(strstr(error.message, "parents") != NULL);
    NO_NULL(tdag_build_from_parent_array(&number, NULL, 1, NULL, NULL, NULL, NULL));
    NO_NULL(tdag_options_new(NULL));
    NO_NULL(tdag_builder_new(NULL, NULL));
    NO_NULL(tdag_from_buffer(NULL, 1, 0, &other, NULL));
    NO_NULL(tdag_open(NULL, 0, &other, NULL));
    NO_NULL(tdag_save(tree, NULL, NULL));
    NO_NULL(tdag_buffer(tree, NULL, &length));
    NO_NULL(tdag_buffer(tree, &data, NULL));
    NO_NULL(tdag_name_by_label(tree, 0, NULL, &length));
    NO_NULL(tdag_label_by_name(tree, NULL, 1, &label));
    NO_NULL(tdag_depth(tree, 0, NULL));
    NO_NULL(tdag_decompress(tree, 0, NULL, NULL, 0, NULL));
    NO_NULL(tdag_depth_batch(tree, NULL, 1, &number));
    NO_NULL(tdag_depth_batch(tree, &number, 1, NULL));
}

static void impossible_arrays(const tdag_tree *tree) {
    uint64_t nodes[4] = {0};
    tdag_tree *other;
    size_t count;
    EQUAL(tdag_parent_batch(tree, nodes, 2, nodes + 1), TDAG_ERR_INVALID_ARGUMENT);
    EQUAL(tdag_decompress(tree, 0, nodes, (tdag_label *)(nodes + 1), 2, &count), TDAG_ERR_INVALID_ARGUMENT);
    EQUAL(tdag_build_from_parent_array(nodes, NULL, 4, NULL, nodes, &other, NULL), TDAG_ERR_INVALID_ARGUMENT);
    EQUAL(tdag_depth_batch(tree, (const tdag_node *)((uintptr_t)nodes + 1), 1, nodes + 2), TDAG_ERR_INVALID_ARGUMENT);
    EQUAL(tdag_build_from_parent_array(nodes, NULL, SIZE_MAX, NULL, NULL, &other, NULL), TDAG_ERR_TOO_LARGE);
    OK(tdag_depth_batch(tree, nodes, 2, nodes + 2));
}

static void unknown_option(void) {
    tdag_options *options;
    OK(tdag_options_new(&options));
    EQUAL(tdag_options_set_merge_order(options, 2), TDAG_ERR_UNKNOWN_OPTION);
    EQUAL(tdag_options_set_tuning(options, 3), TDAG_ERR_UNKNOWN_OPTION);
    tdag_options_free(options);
}

void test_arguments(void) {
    plain_tree plain = plain_new(PATH, 2, 1);
    tdag_tree *tree = plain_compress(&plain, NULL);
    null_handles();
    null_inputs_and_outputs(tree);
    impossible_arrays(tree);
    unknown_option();
    CHECK(strstr(tdag_status_message(-1), "unknown") != NULL);
    tdag_free(tree);
    plain_free(&plain);
}
