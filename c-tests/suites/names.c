// Names are any bytes, and are found both ways.
#include "../harness.h"

// Go's runtime dies of a pointer to no memory, even if its length is 0.
static void damage_never_lends_a_stray_pointer(void) {
    const uint64_t parents[] = {TDAG_NO_NODE, 0};
    tdag_options *options;
    tdag_tree *tree, *damaged;
    const uint8_t *data;
    size_t size, length, empty = 0;
    OK(tdag_options_new(&options));
    OK(tdag_options_set_name(options, 0, TEXT("first")));
    OK(tdag_options_set_name(options, 1, TEXT("second")));
    OK(tdag_build_from_parent_array(parents, NULL, 2, options, NULL, &tree, NULL));
    OK(tdag_buffer(tree, &data, &size));
    uint8_t *copy = allocate(size, 1);
    for (size_t bit = 0; bit < 8 * size; bit++) {
        memcpy(copy, data, size);
        copy[bit / 8] ^= (uint8_t)(1 << bit % 8);
        if (tdag_from_buffer(copy, size, TDAG_OPEN_TRUSTED, &damaged, NULL) != TDAG_OK) continue;
        const char *name;
        for (tdag_label label = 0; tdag_name_by_label(damaged, label, &name, &length) == TDAG_OK && label < 2; label++) {
            if (length == 0) EQUAL(*name, 0), empty++;
            else CHECK(name >= (char *)copy && name + length <= (char *)copy + size);
        }
        tdag_free(damaged);
    }
    CHECK(empty > 0);
    free(copy);
    tdag_free(tree);
    tdag_options_free(options);
}

void test_names(void) {
    damage_never_lends_a_stray_pointer();
    static const struct {
        tdag_label label;
        const char *name;
        size_t length;
    } names[] = {{7, TEXT("seven")}, {UINT32_MAX, TEXT("a\0\xff")}, {0, TEXT("")}};
    tdag_options *options;
    OK(tdag_options_new(&options));
    for (size_t i = 0; i < LENGTH(names); i++) {
        OK(tdag_options_set_name(options, names[i].label, names[i].name, names[i].length));
    }
    EQUAL(tdag_options_set_name(options, 7, TEXT("sieben")), TDAG_ERR_DUPLICATE_NAME);
    EQUAL(tdag_options_set_name(options, 8, TEXT("seven")), TDAG_ERR_DUPLICATE_NAME);

    const uint64_t parents[] = {TDAG_NO_NODE, 0, 0, 0};
    const tdag_label labels[] = {7, 0, UINT32_MAX, 8};
    tdag_tree *tree;
    OK(tdag_build_from_parent_array(parents, labels, 4, options, NULL, &tree, NULL));
    tdag_options_free(options);

    const char *name;
    size_t length;
    for (size_t i = 0; i < LENGTH(names); i++) {
        OK(tdag_name_by_label(tree, names[i].label, &name, &length));
        CHECK(length == names[i].length && memcmp(name, names[i].name, length) == 0);
        ANSWER_OF(tdag_label, names[i].label, tdag_label_by_name, tree, names[i].name, names[i].length);
    }
    tdag_label label;
    EQUAL(tdag_name_by_label(tree, 8, &name, &length), TDAG_ERR_NO_SUCH_NAME);
    EQUAL(tdag_label_by_name(tree, TEXT("sieben"), &label), TDAG_ERR_NO_SUCH_NAME);

    tdag_stats stats;
    OK(tdag_get_stats(tree, &stats));
    EQUAL(stats.names, LENGTH(names));
    tdag_free(tree);
}
