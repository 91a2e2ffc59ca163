// A node has the same kind, name and value however its document was read, and a builder attaches values.
#include <stdio.h>

#include "../plain.h"

typedef tdag_status (*copier)(const tdag_tree *, tdag_node, char *, size_t, size_t *);

static void check_copy(copier copy, const tdag_tree *tree, tdag_node x, const char *want, tdag_status absent) {
    char text[64];
    size_t length = 99;
    if (want == NULL) {
        EQUAL(copy(tree, x, text, sizeof text, &length), absent);
        return;
    }
    size_t needed = strlen(want);
    EQUAL(copy(tree, x, NULL, 0, &length), needed == 0 ? TDAG_OK : TDAG_ERR_CAPACITY);
    EQUAL(length, needed);
    for (size_t capacity = 0; capacity <= needed; capacity++) {
        memset(text, '~', sizeof text);
        EQUAL(copy(tree, x, text, capacity, &length), capacity == needed ? TDAG_OK : TDAG_ERR_CAPACITY);
        CHECK(length == needed && memcmp(text, want, capacity) == 0 && text[capacity] == '~');
    }
}

typedef struct part {
    uint32_t kind;
    const char *name, *value;
} part;

static void check_parts(const tdag_tree *tree, const part *parts, size_t count) {
    size_t length;
    uint32_t kind;
    ANSWER(count, tdag_node_count, tree);
    for (tdag_node x = 0; x < count; x++) {
        ANSWER_OF(uint32_t, parts[x].kind, tdag_kind, tree, x);
        check_copy(tdag_name, tree, x, parts[x].name, TDAG_ERR_NO_SUCH_NAME);
        check_copy(tdag_value, tree, x, parts[x].value, TDAG_ERR_NO_VALUE);
    }
    EQUAL(tdag_kind(tree, count, &kind), TDAG_ERR_NODE_OUT_OF_RANGE);
    EQUAL(tdag_name(tree, count, NULL, 0, &length), TDAG_ERR_NODE_OUT_OF_RANGE);
    EQUAL(tdag_value(tree, count, NULL, 0, &length), TDAG_ERR_NODE_OUT_OF_RANGE);
    EQUAL(tdag_value(tree, 0, NULL, 1, &length), TDAG_ERR_NULL_POINTER);
    EQUAL(tdag_name(tree, 0, NULL, 0, NULL), TDAG_ERR_NULL_POINTER);
}

static void check_read(const char *text, uint32_t flags, const part *parts, size_t count) {
    tdag_tree *tree;
    uint32_t format, read_with;
    OK(tdag_read_document(text, strlen(text), TDAG_DOCUMENT_AUTO, flags, NULL, &tree, NULL));
    OK(tdag_document(tree, &format, &read_with));
    EQUAL(read_with, flags);
    check_parts(tree, parts, count);
    tdag_free(tree);
}

static void parts_of_xml(void) {
    static const part parts[] = {
        {TDAG_KIND_DOCUMENT, NULL, NULL},
        {TDAG_KIND_DECLARATION, NULL, "version=\"1.1\""},
        {TDAG_KIND_DOCTYPE, NULL, "<!DOCTYPE a>"},
        {TDAG_KIND_COMMENT, NULL, " note "},
        {TDAG_KIND_INSTRUCTION, "go", "now"},
        {TDAG_KIND_ELEMENT, "a", NULL},
        {TDAG_KIND_ATTRIBUTE, "id", "1"},
        {TDAG_KIND_TEXT, NULL, "1"},
        {TDAG_KIND_TEXT, NULL, "x & y"},
    };
    const char *text = "<?xml version=\"1.1\"?><!DOCTYPE a><!-- note --><?go now?><a id='1'>x &amp; y</a>";
    check_read(text, TDAG_READ_PACKED, parts, LENGTH(parts));
    check_read(text, TDAG_READ_VALUES, parts + 5, LENGTH(parts) - 5);
}

static void parts_of_json(void) {
    static const part parts[] = {
        {TDAG_KIND_OBJECT, NULL, NULL}, {TDAG_KIND_KEY, "k", NULL},       {TDAG_KIND_ARRAY, NULL, NULL},
        {TDAG_KIND_NUMBER, NULL, "1.50"}, {TDAG_KIND_STRING, NULL, "a\n"}, {TDAG_KIND_STRING, NULL, ""},
        {TDAG_KIND_BOOLEAN, NULL, "true"}, {TDAG_KIND_NULL, NULL, "null"},
    };
    const char *text = "{\"k\": [1.50, \"a\\n\", \"\", true, null]}";
    check_read(text, TDAG_READ_PACKED, parts, LENGTH(parts));
    check_read(text, TDAG_READ_VALUES, parts, LENGTH(parts));
}

static void a_builder_attaches_values(void) {
    static const part parts[] = {
        {TDAG_KIND_NODE, "call", NULL}, {TDAG_KIND_NODE, "token", "print"}, {TDAG_KIND_NODE, "token", NULL},
        {TDAG_KIND_NODE, "token", ""},
    };
    tdag_builder *builder;
    tdag_tree *tree;
    tdag_error error;
    OK(tdag_builder_new(NULL, &builder));
    tdag_status refusal = tdag_builder_value(builder, TEXT("no node is open"));
    CHECK(refusal != TDAG_OK);
    for (size_t x = 0; x < LENGTH(parts); x++) {
        OK(tdag_builder_open_named(builder, parts[x].name, strlen(parts[x].name)));
        if (parts[x].value) OK(tdag_builder_value(builder, parts[x].value, strlen(parts[x].value)));
        if (x > 0) OK(tdag_builder_close(builder));
    }
    OK(tdag_builder_close(builder));
    EQUAL(tdag_builder_finish(builder, &tree, &error), refusal);
    OK(tdag_builder_finish(builder, &tree, NULL));
    EQUAL(tdag_builder_value(NULL, TEXT("")), TDAG_ERR_NULL_POINTER);
    check_parts(tree, parts, LENGTH(parts));
    tdag_builder_free(builder);
    tdag_free(tree);
}

void test_values(void) {
    parts_of_xml();
    parts_of_json();
    a_builder_attaches_values();
}
