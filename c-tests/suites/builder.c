// The builder makes the tree that its events describe, and refuses others with their position.
#include "../plain.h"

static tdag_builder *new_builder(void) {
    tdag_builder *builder;
    OK(tdag_builder_new(NULL, &builder));
    return builder;
}

static tdag_tree *finish(tdag_builder *builder) {
    tdag_tree *tree;
    OK(tdag_builder_finish(builder, &tree, NULL));
    tdag_builder_free(builder);
    return tree;
}

static void builds_from_events(const tdag_tree *unused, const plain_tree *plain) {
    (void)unused;
    uint64_t *events = allocate(2 * plain->count, sizeof *events);
    for (size_t i = 0; i < 2 * plain->count; i++) events[i] = TDAG_EVENT_CLOSE;
    for (size_t x = 0; x < plain->count; x++) events[2 * x - plain->depth[x]] = plain->label[x];

    tdag_builder *single = new_builder(), *bulk = new_builder();
    for (size_t i = 0; i < 2 * plain->count; i++) {
        if (events[i] == TDAG_EVENT_CLOSE) OK(tdag_builder_close(single));
        else OK(tdag_builder_open(single, (tdag_label)events[i]));
    }
    OK(tdag_builder_push(bulk, events, plain->count, NULL));
    OK(tdag_builder_push(bulk, NULL, 0, NULL));
    OK(tdag_builder_push(bulk, events + plain->count, plain->count, NULL));

    tdag_tree *tree = finish(single), *twin = finish(bulk);
    check_queries(tree, plain);
    CHECK(same_buffer(tree, twin));
    tdag_free(tree);
    tdag_free(twin);
    free(events);
}

static void opens_by_name(void) {
    tdag_options *options;
    tdag_builder *builder;
    tdag_label item;
    OK(tdag_options_new(&options));
    OK(tdag_options_set_name(options, 9, TEXT("list")));
    OK(tdag_builder_new(options, &builder));
    tdag_options_free(options);

    OK(tdag_builder_open_named(builder, TEXT("list")));
    OK(tdag_builder_open_named(builder, TEXT("item")));
    OK(tdag_builder_intern(builder, TEXT("item"), &item));
    const uint64_t events[] = {TDAG_EVENT_CLOSE, item, TDAG_EVENT_CLOSE, TDAG_EVENT_CLOSE};
    OK(tdag_builder_push(builder, events, LENGTH(events), NULL));

    tdag_tree *tree = finish(builder);
    ANSWER_OF(tdag_label, 9, tdag_access, tree, 0);
    ANSWER_OF(tdag_label, item, tdag_access, tree, 1);
    ANSWER_OF(tdag_label, item, tdag_access, tree, 2);
    ANSWER_OF(tdag_label, item, tdag_label_by_name, tree, TEXT("item"));
    tdag_free(tree);
}

static void refuses_bad_events(void) {
    tdag_builder *builder = new_builder();
    tdag_tree *tree, *again;
    tdag_error error;
    FAILS(tdag_builder_finish(builder, &tree, &error), error, TDAG_ERR_EMPTY_TREE, 0);
    OK(tdag_builder_open(builder, 1));
    FAILS(tdag_builder_finish(builder, &tree, &error), error, TDAG_ERR_UNFINISHED, 1);

    const uint64_t no_event[] = {2, UINT64_C(1) << 32};
    FAILS(tdag_builder_push(builder, no_event, 2, &error), error, TDAG_ERR_INVALID_ARGUMENT, TDAG_NO_POSITION);
    const uint64_t second_root[] = {2, TDAG_EVENT_CLOSE, TDAG_EVENT_CLOSE, 3};
    FAILS(tdag_builder_push(builder, second_root, 4, &error), error, TDAG_ERR_MULTIPLE_ROOTS, 4);

    // These two have no tdag_error, so finish reports the first of them, once.
    EQUAL(tdag_builder_close(builder), TDAG_ERR_UNBALANCED_CLOSE);
    EQUAL(tdag_builder_open(builder, 3), TDAG_ERR_MULTIPLE_ROOTS);
    FAILS(tdag_builder_finish(builder, &tree, &error), error, TDAG_ERR_UNBALANCED_CLOSE, 4);
    OK(tdag_builder_finish(builder, &tree, &error));
    ANSWER(2, tdag_node_count, tree);

    FAILS(tdag_builder_finish(builder, &again, &error), error, TDAG_ERR_FINISHED, 4);
    EQUAL(tdag_builder_open(builder, 1), TDAG_ERR_FINISHED);
    EQUAL(tdag_builder_close(builder), TDAG_ERR_FINISHED);
    tdag_builder_free(builder);
    tdag_free(tree);
}

void test_builder(void) {
    for_each_tree(builds_from_events);
    opens_by_name();
    refuses_bad_events();
}
