// Documents go in from memory and files, and subtrees come back out.
#include <stdio.h>

#include "../plain.h"

#define XML "<a id=\"1\"><b>x &amp; y</b><c/></a>"
#define JSON "{\"k\":[1.50,\"v\"]}"

static tdag_tree *read_text(const char *text, uint32_t format, uint32_t flags) {
    tdag_tree *tree, *twin;
    OK(tdag_read_document(text, strlen(text), format, flags, NULL, &tree, NULL));
    write_file(scratch_file(), text, strlen(text));
    OK(tdag_read_document_file(scratch_file(), format, flags, NULL, &twin, NULL));
    CHECK(same_buffer(tree, twin));
    tdag_free(twin);
    return tree;
}

static void check_document(const tdag_tree *tree, uint32_t format, uint32_t flags) {
    uint32_t got_format = 99, got_flags = 99;
    OK(tdag_document(tree, &got_format, &got_flags));
    EQUAL(got_format, format);
    EQUAL(got_flags, flags);
}

static void check_written(const tdag_tree *tree, tdag_node x, const char *part) {
    char text[200] = {0}, saved[200] = {0};
    size_t needed = 0, length = 0;
    tdag_error error;
    FAILS(tdag_write_document(tree, x, TDAG_DOCUMENT_AUTO, NULL, 0, &needed, &error), error, TDAG_ERR_CAPACITY,
          TDAG_NO_POSITION);
    CHECK(needed < sizeof text);
    EQUAL(tdag_write_document(tree, x, TDAG_DOCUMENT_AUTO, text, needed - 1, &length, NULL), TDAG_ERR_CAPACITY);
    EQUAL(strlen(text), needed - 1);
    OK(tdag_write_document(tree, x, TDAG_DOCUMENT_AUTO, text, needed, &length, NULL));
    CHECK(length == needed && strstr(text, part) != NULL);

    OK(tdag_write_document_file(tree, x, TDAG_DOCUMENT_AUTO, scratch_file(), NULL));
    FILE *file = fopen(scratch_file(), "rb");
    CHECK(file != NULL);
    EQUAL(fread(saved, 1, sizeof saved, file), needed);
    fclose(file);
    EQUAL(strcmp(text, saved), 0);
}

static void reads_and_writes(void) {
    static const struct {
        const char *text;
        uint32_t format, flags;
        uint64_t nodes;
        tdag_node x;
        const char *written;
    } cases[] = {
        {XML, TDAG_DOCUMENT_XML, 0, 3, 1, "<b/>"},
        {XML, TDAG_DOCUMENT_XML, TDAG_READ_VALUES, 6, 0, XML},
        {JSON, TDAG_DOCUMENT_JSON, TDAG_READ_VALUES, 5, 0, JSON},
        {"[1]\n[2]\n", TDAG_DOCUMENT_JSON_LINES, TDAG_READ_VALUES, 5, 0, "[1]\n[2]\n"},
    };
    for (size_t i = 0; i < LENGTH(cases); i++) {
        tdag_tree *detected = read_text(cases[i].text, TDAG_DOCUMENT_AUTO, cases[i].flags);
        tdag_tree *named = read_text(cases[i].text, cases[i].format, cases[i].flags);
        CHECK(same_buffer(detected, named));
        ANSWER(cases[i].nodes, tdag_node_count, named);
        check_document(named, cases[i].format, cases[i].flags);
        check_written(named, cases[i].x, cases[i].written);
        tdag_free(detected);
        tdag_free(named);
    }
}

static void refuses_bad_documents(void) {
    tdag_tree *tree;
    tdag_error error;
    FAILS(tdag_read_document(TEXT("<a>\n<b>\n</a>"), 0, 0, NULL, &tree, &error), error, TDAG_ERR_SYNTAX, 3);
    CHECK(strstr(error.message, "line 3, column ") != NULL);
    FAILS(tdag_read_document(TEXT(XML), TDAG_DOCUMENT_JSON, 0, NULL, &tree, &error), error, TDAG_ERR_SYNTAX, 1);
    FAILS(tdag_read_document(TEXT(XML), 4, 0, NULL, &tree, &error), error, TDAG_ERR_UNKNOWN_OPTION, TDAG_NO_POSITION);
    FAILS(tdag_read_document(TEXT(XML), 0, 4, NULL, &tree, &error), error, TDAG_ERR_UNKNOWN_FLAG, TDAG_NO_POSITION);
    FAILS(tdag_read_document_file("", 0, 0, NULL, &tree, &error), error, TDAG_ERR_IO, TDAG_NO_POSITION);
    EQUAL(tdag_read_document(NULL, 1, 0, 0, NULL, &tree, NULL), TDAG_ERR_NULL_POINTER);
    EQUAL(tdag_read_document_file(NULL, 0, 0, NULL, &tree, NULL), TDAG_ERR_NULL_POINTER);

    // Each entity doubles the one before it.
    char text[4000] = "<!DOCTYPE a [<!ENTITY e0 'sixteen bytes...'>";
    for (int i = 1; i <= 30; i++) sprintf(text + strlen(text), "<!ENTITY e%d '&e%d;&e%d;'>", i, i - 1, i - 1);
    strcat(text, "]><a>&e30;</a>");
    FAILS(tdag_read_document(text, strlen(text), 0, 0, NULL, &tree, &error), error, TDAG_ERR_DOCUMENT_LIMIT, 1);
}

static void refuses_bad_arguments(void) {
    char text[100];
    size_t length;
    tdag_error error;
    tdag_tree *tree = read_text(XML, TDAG_DOCUMENT_XML, TDAG_READ_VALUES);
    FAILS(tdag_write_document(tree, 6, 0, text, sizeof text, &length, &error), error, TDAG_ERR_NODE_OUT_OF_RANGE, 6);
    EQUAL(tdag_write_document_file(tree, 0, 4, scratch_file(), NULL), TDAG_ERR_UNKNOWN_OPTION);
    EQUAL(tdag_write_document(tree, 0, 0, NULL, 1, &length, NULL), TDAG_ERR_NULL_POINTER);
    EQUAL(tdag_write_document_file(NULL, 0, 0, scratch_file(), NULL), TDAG_ERR_NULL_POINTER);
    EQUAL(tdag_document(tree, NULL, NULL), TDAG_ERR_NULL_POINTER);
    tdag_free(tree);
}

// No reader makes a name that its format cannot hold, so this test puts one into a buffer.
static void refuses_to_write_a_name_as_markup(void) {
    tdag_tree *tree = read_text("<a><b/><zebra/></a>", TDAG_DOCUMENT_XML, 0), *altered;
    const uint8_t *data;
    uint8_t copy[1000];
    size_t length;
    OK(tdag_buffer(tree, &data, &length));
    CHECK(length <= sizeof copy);
    memcpy(copy, data, length);
    for (size_t at = 0; at + 5 <= length; at++) {
        if (memcmp(copy + at, TEXT("zebra")) == 0) copy[at + 2] = '>';
    }
    OK(tdag_from_buffer(copy, length, TDAG_OPEN_TRUSTED, &altered, NULL));

    tdag_error error;
    FAILS(tdag_write_document(altered, 0, 0, NULL, 0, &length, &error), error, TDAG_ERR_UNWRITABLE, 2);
    tdag_free(altered);
    tdag_free(tree);
}

static void other_trees_have_no_document(void) {
    plain_tree plain = plain_new(STAR, 3, 1);
    tdag_tree *tree = plain_compress(&plain, NULL);
    check_document(tree, 0, 0);
    tdag_free(tree);
    plain_free(&plain);
}

void test_documents(void) {
    reads_and_writes();
    refuses_bad_documents();
    refuses_bad_arguments();
    refuses_to_write_a_name_as_markup();
    other_trees_have_no_document();
}
