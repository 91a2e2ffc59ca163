// A reader takes an encoding, keeps warnings, and packs files and folders, which come back out.
#define _XOPEN_SOURCE 700
#include <errno.h>
#include <stdio.h>
#include <sys/stat.h>

#include "../plain.h"

static void encodings_and_warnings(void) {
    tdag_reader *reader;
    tdag_tree *tree;
    char value[8], warning[400];
    const char *text;
    size_t length;
    OK(tdag_reader_new(TDAG_DOCUMENT_AUTO, TDAG_READ_PACKED, &reader));
    EQUAL(tdag_reader_read(reader, TEXT("[\"\xe9\"]"), NULL, &tree, NULL), TDAG_ERR_SYNTAX);
    OK(tdag_reader_set_encoding(reader, TEXT("latin1")));
    OK(tdag_reader_read(reader, TEXT("[\"\xe9\",]"), NULL, &tree, NULL));
    OK(tdag_value(tree, 1, value, sizeof value, &length));
    CHECK(length == 2 && memcmp(value, "\xc3\xa9", 2) == 0);
    tdag_free(tree);

    ANSWER_OF(size_t, 1, tdag_reader_warning_count, reader);
    OK(tdag_reader_warning(reader, 0, &text, &length));
    snprintf(warning, sizeof warning, "%.*s", (int)length, text);
    CHECK(strstr(warning, "comma") != NULL);
    EQUAL(tdag_reader_warning(reader, 1, &text, &length), TDAG_ERR_INVALID_ARGUMENT);

    OK(tdag_reader_set_encoding(reader, TEXT("no such encoding")));
    EQUAL(tdag_reader_read(reader, TEXT("[]"), NULL, &tree, NULL), TDAG_ERR_INVALID_ARGUMENT);
    ANSWER_OF(size_t, 0, tdag_reader_warning_count, reader);
    OK(tdag_reader_set_encoding(reader, NULL, 0));
    OK(tdag_reader_read(reader, TEXT("[]"), NULL, &tree, NULL));
    tdag_free(tree);
    tdag_reader_free(reader);
    EQUAL(tdag_reader_new(0, 4, &reader), TDAG_ERR_UNKNOWN_FLAG);
    EQUAL(tdag_reader_read(NULL, TEXT("[]"), NULL, &tree, NULL), TDAG_ERR_NULL_POINTER);
}

static void check_files(const tdag_tree *tree) {
    // The collection, and then each file with its array and its number.
    ANSWER_OF(uint32_t, TDAG_KIND_COLLECTION, tdag_kind, tree, 0);
    ANSWER_OF(uint32_t, TDAG_KIND_FILE, tdag_kind, tree, 4);
    ANSWER(4, tdag_file, tree, 6);
    ANSWER(TDAG_NO_NODE, tdag_file, tree, 0);
    ANSWER(4, tdag_find_file, tree, TEXT("b.json"));
    ANSWER(TDAG_NO_NODE, tdag_find_file, tree, TEXT("c.json"));
}

static void collections(void) {
    char folder[4200], a[4300], b[4300];
    snprintf(folder, sizeof folder, "%s.folder", scratch_file());
    snprintf(a, sizeof a, "%s/a.json", folder);
    snprintf(b, sizeof b, "%s/b.json", folder);
    EQUAL(mkdir(folder, 0700), 0);
    write_file(a, TEXT("[1]"));
    write_file(b, TEXT("[2]"));

    const char *files[] = {b, a}, *whole[] = {folder}, *holed[] = {a, NULL};
    tdag_reader *reader;
    tdag_tree *in_memory, *packed, *none;
    tdag_error error;
    OK(tdag_reader_new(TDAG_DOCUMENT_AUTO, TDAG_READ_PACKED, &reader));
    OK(tdag_reader_read_files(reader, files, 2, NULL, &in_memory, NULL));
    OK(tdag_reader_pack(reader, whole, 1, NULL, scratch_file(), NULL));
    EQUAL(tdag_reader_pack(reader, files, 2, NULL, a, NULL), TDAG_ERR_INVALID_ARGUMENT);
    EQUAL(tdag_reader_pack(reader, holed, 2, NULL, scratch_file(), NULL), TDAG_ERR_NULL_POINTER);

    // A bad file is named, and the old output stays.
    write_file(b, TEXT("[\n}"));
    FAILS(tdag_reader_pack(reader, whole, 1, NULL, scratch_file(), &error), error, TDAG_ERR_SYNTAX, 2);
    CHECK(strstr(error.message, "b.json") != NULL);
    EQUAL(remove(b), 0);
    FAILS(tdag_reader_read_files(reader, files, 2, NULL, &none, &error), error, TDAG_ERR_IO, TDAG_NO_POSITION);
    CHECK(error.os_error == ENOENT && strstr(error.message, "b.json") != NULL);
    OK(tdag_open(scratch_file(), 0, &packed, NULL));
    CHECK(same_buffer(packed, in_memory));
    check_files(packed);

    CHECK(tdag_write_files(packed, 1, folder, 0, NULL) != TDAG_OK);
    EQUAL(tdag_write_files(packed, 0, folder, 2, NULL), TDAG_ERR_UNKNOWN_FLAG);
    OK(tdag_write_files(packed, 0, folder, TDAG_WRITE_OVERWRITE, NULL));
    tdag_free(in_memory);
    OK(tdag_read_document_file(folder, TDAG_DOCUMENT_AUTO, TDAG_READ_PACKED, NULL, &in_memory, NULL));
    CHECK(same_buffer(packed, in_memory));

    tdag_free(in_memory);
    tdag_free(packed);
    tdag_reader_free(reader);
    CHECK(remove(a) == 0 && remove(b) == 0 && remove(folder) == 0);
}

void test_packing(void) {
    encodings_and_warnings();
    collections();
}
