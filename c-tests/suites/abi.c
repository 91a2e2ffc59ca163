// The frozen ABI. Programs built against any release rely on every line here: add lines, and never
// change or remove one. A changed signature or value fails to compile, and a lost function to link.
#include "../harness.h"

#define FROZEN(condition) (void)sizeof(char[(condition) ? 1 : -1])

#define FIELD(record, name, type, offset)              \
    do {                                               \
        record value;                                  \
        type *typed = &value.name;                     \
        EQUAL((char *)typed - (char *)&value, offset); \
    } while (0)

#define FUNCTION(result, name, ...)                   \
    do {                                              \
        result (*volatile typed)(__VA_ARGS__) = name; \
        CHECK(typed != NULL);                         \
    } while (0)

#define STATUS(name, number)                                                    \
    do {                                                                        \
        FROZEN(name == number);                                                 \
        CHECK(strcmp(tdag_status_message(name), tdag_status_message(-1)) != 0); \
    } while (0)

static void statuses(void) {
    STATUS(TDAG_OK, 0);
    STATUS(TDAG_ERR_INTERNAL, 1);
    STATUS(TDAG_ERR_NULL_POINTER, 2);
    STATUS(TDAG_ERR_INVALID_ARGUMENT, 3);
    STATUS(TDAG_ERR_UNKNOWN_FLAG, 4);
    STATUS(TDAG_ERR_UNKNOWN_OPTION, 5);
    STATUS(TDAG_ERR_NODE_OUT_OF_RANGE, 6);
    STATUS(TDAG_ERR_CAPACITY, 7);
    STATUS(TDAG_ERR_OUT_OF_MEMORY, 8);
    STATUS(TDAG_ERR_TOO_LARGE, 9);
    STATUS(TDAG_ERR_IO, 10);
    STATUS(TDAG_ERR_EMPTY_TREE, 20);
    STATUS(TDAG_ERR_NO_ROOT, 21);
    STATUS(TDAG_ERR_MULTIPLE_ROOTS, 22);
    STATUS(TDAG_ERR_CYCLE, 23);
    STATUS(TDAG_ERR_PARENT_OUT_OF_RANGE, 24);
    STATUS(TDAG_ERR_UNBALANCED_CLOSE, 25);
    STATUS(TDAG_ERR_UNFINISHED, 26);
    STATUS(TDAG_ERR_FINISHED, 27);
    STATUS(TDAG_ERR_DUPLICATE_NAME, 28);
    STATUS(TDAG_ERR_NO_SUCH_NAME, 29);
    STATUS(TDAG_ERR_BAD_MAGIC, 40);
    STATUS(TDAG_ERR_UNSUPPORTED_VERSION, 41);
    STATUS(TDAG_ERR_TRUNCATED, 42);
    STATUS(TDAG_ERR_CHECKSUM, 43);
    STATUS(TDAG_ERR_CORRUPT, 44);
    STATUS(TDAG_ERR_SYNTAX, 60);
    STATUS(TDAG_ERR_DOCUMENT_LIMIT, 61);
    STATUS(TDAG_ERR_UNWRITABLE, 62);
    STATUS(TDAG_ERR_PATTERN_SYNTAX, 80);
    STATUS(TDAG_ERR_PATTERN_TOO_COMPLEX, 81);
    STATUS(TDAG_ERR_NO_VALUE, 30);
    STATUS(TDAG_ERR_QUERY_SYNTAX, 82);
    STATUS(TDAG_ERR_QUERY_LIMIT, 83);
    STATUS(TDAG_ERR_WORK_LIMIT, 84);
    STATUS(TDAG_ERR_NEEDS_VALUES, 85);
    STATUS(TDAG_ERR_WRONG_TYPE, 86);
}

static void constants(void) {
    FROZEN(TDAG_NO_POSITION == UINT64_MAX);
    FROZEN(TDAG_MERGE_FREQUENT_PAIRS == 0);
    FROZEN(TDAG_MERGE_GREEDY == 1);
    FROZEN(TDAG_OPEN_COPY == 1);
    FROZEN(TDAG_OPEN_TRUSTED == 2);
    FROZEN(TDAG_EVENT_CLOSE == UINT64_MAX);
    FROZEN(TDAG_DOCUMENT_AUTO == 0);
    FROZEN(TDAG_DOCUMENT_XML == 1);
    FROZEN(TDAG_DOCUMENT_JSON == 2);
    FROZEN(TDAG_DOCUMENT_JSON_LINES == 3);
    FROZEN(TDAG_READ_VALUES == 1);
    FROZEN(TDAG_NO_NODE == UINT64_MAX);
    FROZEN(TDAG_KIND_NODE == 0);
    FROZEN(TDAG_KIND_DOCUMENT == 1);
    FROZEN(TDAG_KIND_ELEMENT == 2);
    FROZEN(TDAG_KIND_ATTRIBUTE == 3);
    FROZEN(TDAG_KIND_TEXT == 4);
    FROZEN(TDAG_KIND_COMMENT == 5);
    FROZEN(TDAG_KIND_INSTRUCTION == 6);
    FROZEN(TDAG_KIND_DOCTYPE == 7);
    FROZEN(TDAG_KIND_DECLARATION == 8);
    FROZEN(TDAG_KIND_OBJECT == 9);
    FROZEN(TDAG_KIND_ARRAY == 10);
    FROZEN(TDAG_KIND_KEY == 11);
    FROZEN(TDAG_KIND_STRING == 12);
    FROZEN(TDAG_KIND_NUMBER == 13);
    FROZEN(TDAG_KIND_BOOLEAN == 14);
    FROZEN(TDAG_KIND_NULL == 15);
    FROZEN(TDAG_KIND_COLLECTION == 16);
    FROZEN(TDAG_KIND_FILE == 17);
    FROZEN(TDAG_LANGUAGE_XPATH == 1);
    FROZEN(TDAG_LANGUAGE_JSONPATH == 2);
    FROZEN(TDAG_RESULT_NODES == 0);
    FROZEN(TDAG_RESULT_STRING == 1);
    FROZEN(TDAG_RESULT_NUMBER == 2);
    FROZEN(TDAG_RESULT_BOOLEAN == 3);
    FROZEN(TDAG_READ_PACKED == 2);
    FROZEN(TDAG_WRITE_OVERWRITE == 1);
    FROZEN(TDAG_TUNE_BALANCED == 0);
    FROZEN(TDAG_TUNE_SMALL == 1);
    FROZEN(TDAG_TUNE_FAST == 2);
}

typedef char message_text[240];

static void layouts(void) {
    FROZEN(sizeof(tdag_error) == 256);
    FIELD(tdag_error, status, int32_t, 0);
    FIELD(tdag_error, os_error, int32_t, 4);
    FIELD(tdag_error, position, uint64_t, 8);
    FIELD(tdag_error, message, message_text, 16);

    FROZEN(sizeof(tdag_stats) == 56);
    FIELD(tdag_stats, nodes, uint64_t, 0);
    FIELD(tdag_stats, bytes, uint64_t, 8);
    FIELD(tdag_stats, clusters, uint64_t, 16);
    FIELD(tdag_stats, dag_height, uint64_t, 24);
    FIELD(tdag_stats, names, uint64_t, 32);
    FIELD(tdag_stats, format_version, uint64_t, 40);
    FIELD(tdag_stats, bits_per_node, double, 48);

    FROZEN(sizeof(tdag_visit) == 24);
    FIELD(tdag_visit, node, uint64_t, 0);
    FIELD(tdag_visit, label, uint32_t, 8);
    FIELD(tdag_visit, depth, uint64_t, 16);
}

static void functions(void) {
    FUNCTION(const char *, tdag_status_message, int32_t);
    FUNCTION(int32_t, tdag_options_new, tdag_options **);
    FUNCTION(int32_t, tdag_options_set_merge_order, tdag_options *, uint32_t);
    FUNCTION(int32_t, tdag_options_set_threads, tdag_options *, uint32_t);
    FUNCTION(int32_t, tdag_options_set_name, tdag_options *, uint32_t, const char *, size_t);
    FUNCTION(void, tdag_options_free, tdag_options *);
    FUNCTION(int32_t, tdag_build_from_parent_array, const uint64_t *, const uint32_t *, size_t, const tdag_options *,
             uint64_t *, tdag_tree **, tdag_error *);
    FUNCTION(int32_t, tdag_buffer, const tdag_tree *, const uint8_t **, size_t *);
    FUNCTION(int32_t, tdag_from_buffer, const uint8_t *, size_t, uint32_t, tdag_tree **, tdag_error *);
    FUNCTION(int32_t, tdag_save, const tdag_tree *, const char *, tdag_error *);
    FUNCTION(int32_t, tdag_open, const char *, uint32_t, tdag_tree **, tdag_error *);
    FUNCTION(void, tdag_free, tdag_tree *);
    FUNCTION(const char *, tdag_version, void);
    FUNCTION(uint32_t, tdag_format_version, void);
    FUNCTION(int32_t, tdag_node_count, const tdag_tree *, uint64_t *);
    FUNCTION(int32_t, tdag_get_stats, const tdag_tree *, tdag_stats *);
    FUNCTION(int32_t, tdag_name_by_label, const tdag_tree *, uint32_t, const char **, size_t *);
    FUNCTION(int32_t, tdag_label_by_name, const tdag_tree *, const char *, size_t, uint32_t *);
    FUNCTION(int32_t, tdag_access, const tdag_tree *, uint64_t, uint32_t *);
    FUNCTION(int32_t, tdag_depth, const tdag_tree *, uint64_t, uint64_t *);
    FUNCTION(int32_t, tdag_height, const tdag_tree *, uint64_t, uint64_t *);
    FUNCTION(int32_t, tdag_size, const tdag_tree *, uint64_t, uint64_t *);
    FUNCTION(int32_t, tdag_parent, const tdag_tree *, uint64_t, uint64_t *);
    FUNCTION(int32_t, tdag_first_child, const tdag_tree *, uint64_t, uint64_t *);
    FUNCTION(int32_t, tdag_next_sibling, const tdag_tree *, uint64_t, uint64_t *);
    FUNCTION(int32_t, tdag_level_ancestor, const tdag_tree *, uint64_t, uint64_t, uint64_t *);
    FUNCTION(int32_t, tdag_nca, const tdag_tree *, uint64_t, uint64_t, uint64_t *);
    FUNCTION(int32_t, tdag_decompress, const tdag_tree *, uint64_t, uint64_t *, uint32_t *, size_t, size_t *);
    FUNCTION(int32_t, tdag_access_batch, const tdag_tree *, const uint64_t *, size_t, uint32_t *);
    FUNCTION(int32_t, tdag_depth_batch, const tdag_tree *, const uint64_t *, size_t, uint64_t *);
    FUNCTION(int32_t, tdag_height_batch, const tdag_tree *, const uint64_t *, size_t, uint64_t *);
    FUNCTION(int32_t, tdag_size_batch, const tdag_tree *, const uint64_t *, size_t, uint64_t *);
    FUNCTION(int32_t, tdag_parent_batch, const tdag_tree *, const uint64_t *, size_t, uint64_t *);
    FUNCTION(int32_t, tdag_first_child_batch, const tdag_tree *, const uint64_t *, size_t, uint64_t *);
    FUNCTION(int32_t, tdag_next_sibling_batch, const tdag_tree *, const uint64_t *, size_t, uint64_t *);
    FUNCTION(int32_t, tdag_level_ancestor_batch, const tdag_tree *, const uint64_t *, const uint64_t *, size_t,
             uint64_t *);
    FUNCTION(int32_t, tdag_nca_batch, const tdag_tree *, const uint64_t *, const uint64_t *, size_t, uint64_t *);
    FUNCTION(int32_t, tdag_cursor_new, const tdag_tree *, uint64_t, tdag_cursor **);
    FUNCTION(int32_t, tdag_cursor_seek, tdag_cursor *, uint64_t);
    FUNCTION(int32_t, tdag_cursor_parent, tdag_cursor *, tdag_visit *);
    FUNCTION(int32_t, tdag_cursor_first_child, tdag_cursor *, tdag_visit *);
    FUNCTION(int32_t, tdag_cursor_next_sibling, tdag_cursor *, tdag_visit *);
    FUNCTION(int32_t, tdag_cursor_next_preorder, tdag_cursor *, tdag_visit *);
    FUNCTION(int32_t, tdag_cursor_skip_subtree, tdag_cursor *, tdag_visit *);
    FUNCTION(int32_t, tdag_cursor_advance, tdag_cursor *, uint32_t *, uint64_t *, size_t, size_t *);
    FUNCTION(int32_t, tdag_cursor_visit, const tdag_cursor *, tdag_visit *);
    FUNCTION(void, tdag_cursor_free, tdag_cursor *);
    FUNCTION(int32_t, tdag_last_child, const tdag_tree *, uint64_t, uint64_t *);
    FUNCTION(int32_t, tdag_prev_sibling, const tdag_tree *, uint64_t, uint64_t *);
    FUNCTION(int32_t, tdag_child_by_label, const tdag_tree *, uint64_t, uint32_t, uint64_t *);
    FUNCTION(int32_t, tdag_find_sorted_path, const tdag_tree *, uint64_t, const uint32_t *, size_t, uint64_t *);
    FUNCTION(int32_t, tdag_is_leaf, const tdag_tree *, uint64_t, uint8_t *);
    FUNCTION(int32_t, tdag_is_ancestor, const tdag_tree *, uint64_t, uint64_t, uint8_t *);
    FUNCTION(int32_t, tdag_distance, const tdag_tree *, uint64_t, uint64_t, uint64_t *);
    FUNCTION(int32_t, tdag_postorder, const tdag_tree *, uint64_t, uint64_t *);
    FUNCTION(int32_t, tdag_node_at_postorder, const tdag_tree *, uint64_t, uint64_t *);
    FUNCTION(int32_t, tdag_label_histogram, const tdag_tree *, uint32_t *, uint64_t *, size_t, size_t *);
    FUNCTION(int32_t, tdag_child_index_new, const tdag_tree *, tdag_child_index **);
    FUNCTION(int32_t, tdag_child_count, const tdag_child_index *, uint64_t, uint64_t *);
    FUNCTION(int32_t, tdag_child_rank, const tdag_child_index *, uint64_t, uint64_t *);
    FUNCTION(int32_t, tdag_child, const tdag_child_index *, uint64_t, uint64_t, uint64_t *);
    FUNCTION(void, tdag_child_index_free, tdag_child_index *);
    FUNCTION(int32_t, tdag_select, const tdag_tree *, const char *, size_t, tdag_selection **, tdag_error *);
    FUNCTION(int32_t, tdag_select_label, const tdag_tree *, uint32_t, tdag_selection **);
    FUNCTION(int32_t, tdag_select_leaves, const tdag_tree *, tdag_selection **);
    FUNCTION(int32_t, tdag_selection_count, const tdag_selection *, uint64_t *);
    FUNCTION(int32_t, tdag_selection_count_in, const tdag_selection *, uint64_t, uint64_t *);
    FUNCTION(int32_t, tdag_selection_contains, const tdag_selection *, uint64_t, uint8_t *);
    FUNCTION(int32_t, tdag_selection_rank, const tdag_selection *, uint64_t, uint64_t *);
    FUNCTION(int32_t, tdag_selection_nth, const tdag_selection *, uint64_t, uint64_t *);
    FUNCTION(int32_t, tdag_selection_next, const tdag_selection *, uint64_t, uint64_t *);
    FUNCTION(int32_t, tdag_selection_prev, const tdag_selection *, uint64_t, uint64_t *);
    FUNCTION(int32_t, tdag_selection_list, const tdag_selection *, uint64_t, uint64_t *, size_t, size_t *);
    FUNCTION(void, tdag_selection_free, tdag_selection *);
    FUNCTION(int32_t, tdag_builder_new, const tdag_options *, tdag_builder **);
    FUNCTION(int32_t, tdag_builder_open, tdag_builder *, uint32_t);
    FUNCTION(int32_t, tdag_builder_open_named, tdag_builder *, const char *, size_t);
    FUNCTION(int32_t, tdag_builder_close, tdag_builder *);
    FUNCTION(int32_t, tdag_builder_intern, tdag_builder *, const char *, size_t, uint32_t *);
    FUNCTION(int32_t, tdag_builder_push, tdag_builder *, const uint64_t *, size_t, tdag_error *);
    FUNCTION(int32_t, tdag_builder_finish, tdag_builder *, tdag_tree **, tdag_error *);
    FUNCTION(void, tdag_builder_free, tdag_builder *);
    FUNCTION(int32_t, tdag_read_document, const char *, size_t, uint32_t, uint32_t, const tdag_options *, tdag_tree **,
             tdag_error *);
    FUNCTION(int32_t, tdag_read_document_file, const char *, uint32_t, uint32_t, const tdag_options *, tdag_tree **,
             tdag_error *);
    FUNCTION(int32_t, tdag_write_document, const tdag_tree *, uint64_t, uint32_t, char *, size_t, size_t *,
             tdag_error *);
    FUNCTION(int32_t, tdag_write_document_file, const tdag_tree *, uint64_t, uint32_t, const char *, tdag_error *);
    FUNCTION(int32_t, tdag_document, const tdag_tree *, uint32_t *, uint32_t *);
    FUNCTION(int32_t, tdag_builder_value, tdag_builder *, const char *, size_t);
    FUNCTION(int32_t, tdag_kind, const tdag_tree *, uint64_t, uint32_t *);
    FUNCTION(int32_t, tdag_name, const tdag_tree *, uint64_t, char *, size_t, size_t *);
    FUNCTION(int32_t, tdag_value, const tdag_tree *, uint64_t, char *, size_t, size_t *);
    FUNCTION(int32_t, tdag_evaluate, const tdag_tree *, uint64_t, const char *, size_t, tdag_result **, tdag_error *);
    FUNCTION(int32_t, tdag_query_new, const char *, size_t, uint32_t, tdag_query **, tdag_error *);
    FUNCTION(int32_t, tdag_query_run, const tdag_query *, const tdag_tree *, uint64_t, const tdag_scope *,
             tdag_result **, tdag_error *);
    FUNCTION(void, tdag_query_free, tdag_query *);
    FUNCTION(int32_t, tdag_scope_new, tdag_scope **);
    FUNCTION(int32_t, tdag_scope_bind_string, tdag_scope *, const char *, size_t, const char *, size_t);
    FUNCTION(int32_t, tdag_scope_bind_number, tdag_scope *, const char *, size_t, double);
    FUNCTION(int32_t, tdag_scope_bind_integer, tdag_scope *, const char *, size_t, int64_t);
    FUNCTION(int32_t, tdag_scope_bind_boolean, tdag_scope *, const char *, size_t, uint8_t);
    FUNCTION(int32_t, tdag_scope_bind_null, tdag_scope *, const char *, size_t);
    FUNCTION(int32_t, tdag_scope_bind_nodes, tdag_scope *, const char *, size_t, const uint64_t *, size_t);
    FUNCTION(int32_t, tdag_scope_set_work_limit, tdag_scope *, uint64_t);
    FUNCTION(int32_t, tdag_scope_set_node_limit, tdag_scope *, uint64_t);
    FUNCTION(void, tdag_scope_free, tdag_scope *);
    FUNCTION(int32_t, tdag_result_type, const tdag_result *, uint32_t *);
    FUNCTION(int32_t, tdag_result_count, const tdag_result *, uint64_t *);
    FUNCTION(int32_t, tdag_result_nodes, const tdag_result *, const uint64_t **, size_t *);
    FUNCTION(int32_t, tdag_result_string, const tdag_result *, const char **, size_t *);
    FUNCTION(int32_t, tdag_result_number, const tdag_result *, double *);
    FUNCTION(int32_t, tdag_result_boolean, const tdag_result *, uint8_t *);
    FUNCTION(void, tdag_result_free, tdag_result *);
    FUNCTION(int32_t, tdag_reader_new, uint32_t, uint32_t, tdag_reader **);
    FUNCTION(int32_t, tdag_reader_set_encoding, tdag_reader *, const char *, size_t);
    FUNCTION(int32_t, tdag_reader_read, tdag_reader *, const char *, size_t, const tdag_options *, tdag_tree **,
             tdag_error *);
    FUNCTION(int32_t, tdag_reader_read_files, tdag_reader *, const char *const *, size_t, const tdag_options *,
             tdag_tree **, tdag_error *);
    FUNCTION(int32_t, tdag_reader_pack, tdag_reader *, const char *const *, size_t, const tdag_options *, const char *,
             tdag_error *);
    FUNCTION(int32_t, tdag_reader_warning_count, const tdag_reader *, size_t *);
    FUNCTION(int32_t, tdag_reader_warning, const tdag_reader *, size_t, const char **, size_t *);
    FUNCTION(void, tdag_reader_free, tdag_reader *);
    FUNCTION(int32_t, tdag_query_count, const tdag_query *, const tdag_tree *, uint64_t, const tdag_scope *, uint64_t *,
             tdag_error *);
    FUNCTION(int32_t, tdag_options_set_tuning, tdag_options *, uint32_t);
    FUNCTION(int32_t, tdag_file, const tdag_tree *, uint64_t, uint64_t *);
    FUNCTION(int32_t, tdag_find_file, const tdag_tree *, const char *, size_t, uint64_t *);
    FUNCTION(int32_t, tdag_write_files, const tdag_tree *, uint64_t, const char *, uint32_t, tdag_error *);
}

void test_abi(void) {
    statuses();
    constants();
    layouts();
    functions();
}
