// Saved trees open again, and outlive a change to their file.
#include <errno.h>
#include <stdio.h>

#include "../plain.h"

static void reopens(const tdag_tree *saved, const plain_tree *plain, uint32_t flags) {
    const char *path = scratch_file();
    const uint64_t root = TDAG_NO_NODE;
    tdag_tree *tree, *other;
    OK(tdag_save(saved, path, NULL));
    OK(tdag_open(path, flags, &tree, NULL));

    if (flags & TDAG_OPEN_COPY) write_file(path, TEXT(""));
    OK(tdag_build_from_parent_array(&root, NULL, 1, NULL, NULL, &other, NULL));
    OK(tdag_save(other, path, NULL));

    CHECK(same_buffer(tree, saved));
    check_queries(tree, plain);
    tdag_free(other);
    tdag_free(tree);
}

static void refuses_other_files(const tdag_tree *saved, uint32_t flags) {
    const char *path = scratch_file();
    tdag_tree *tree;
    tdag_error error;
    write_file(path, TEXT("<xml/>"));
    FAILS(tdag_open(path, flags, &tree, &error), error, TDAG_ERR_BAD_MAGIC, 0);
    write_file(path, TEXT(""));
    FAILS(tdag_open(path, flags, &tree, &error), error, TDAG_ERR_TRUNCATED, 0);
    FAILS(tdag_open(path, flags | 8, &tree, &error), error, TDAG_ERR_UNKNOWN_FLAG, TDAG_NO_POSITION);

    FAILS(tdag_open(".", flags, &tree, &error), error, TDAG_ERR_IO, TDAG_NO_POSITION);
    EQUAL(error.os_error, EISDIR);
    FAILS(tdag_save(saved, ".", &error), error, TDAG_ERR_IO, TDAG_NO_POSITION);
    EQUAL(error.os_error, EISDIR);

    char missing[4200];
    snprintf(missing, sizeof missing, "%s.missing/tree", path);
    FAILS(tdag_open(missing, flags, &tree, &error), error, TDAG_ERR_IO, TDAG_NO_POSITION);
    EQUAL(error.os_error, ENOENT);
    CHECK(strstr(error.message, strerror(ENOENT)) != NULL);
    FAILS(tdag_save(saved, missing, &error), error, TDAG_ERR_IO, TDAG_NO_POSITION);
    EQUAL(error.os_error, ENOENT);
}

void test_files(void) {
    plain_tree plain = plain_new(RANDOM, 1000, 5);
    tdag_tree *tree = plain_compress(&plain, NULL);
    for (uint32_t flags = 0; flags <= (TDAG_OPEN_COPY | TDAG_OPEN_TRUSTED); flags++) {
        reopens(tree, &plain, flags);
        refuses_other_files(tree, flags);
    }
    tdag_free(tree);
    plain_free(&plain);
}
