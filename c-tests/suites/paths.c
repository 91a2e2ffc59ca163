// XPath and JSONPath give each type of result, take variables and limits, and run on many threads.
#define _POSIX_C_SOURCE 200809L
#include <pthread.h>

#include "../plain.h"

// The nodes of the two books are 2 and 6.
#define XML "<shop><book id='a'>4</book><book id='b'>12</book></shop>"
// The nodes of the items are 1 to 6.
#define JSON "[\"a'] | $..*\", 1.5, 9007199254740992, 9007199254740993, true, null]"

static tdag_tree *read_text(const char *text, uint32_t flags) {
    tdag_tree *tree;
    OK(tdag_read_document(text, strlen(text), TDAG_DOCUMENT_AUTO, flags, NULL, &tree, NULL));
    return tree;
}

static tdag_result *evaluate(const tdag_tree *tree, tdag_node context, const char *query, uint32_t type) {
    tdag_result *result;
    OK(tdag_evaluate(tree, context, query, strlen(query), &result, NULL));
    ANSWER_OF(uint32_t, type, tdag_result_type, result);
    if (type != TDAG_RESULT_NODES) ANSWER(1, tdag_result_count, result);
    return result;
}

// Checks the number of nodes and the first of them, and frees the result.
static void check_nodes(tdag_result *result, size_t count, tdag_node first) {
    const tdag_node *nodes;
    size_t length;
    ANSWER(count, tdag_result_count, result);
    OK(tdag_result_nodes(result, &nodes, &length));
    EQUAL(length, count);
    if (count > 0) EQUAL(nodes[0], first);
    tdag_result_free(result);
}

static tdag_result *run(const tdag_query *query, const tdag_tree *tree, const tdag_scope *scope) {
    tdag_result *result;
    OK(tdag_query_run(query, tree, 0, scope, &result, NULL));
    return result;
}

static void each_type_of_result(const tdag_tree *xml) {
    check_nodes(evaluate(xml, 6, "/shop/book", TDAG_RESULT_NODES), 2, 2);
    check_nodes(evaluate(xml, 2, "following-sibling::*", TDAG_RESULT_NODES), 1, 6);
    check_nodes(evaluate(xml, 0, "//pen", TDAG_RESULT_NODES), 0, 0);

    tdag_result *string = evaluate(xml, 0, "string(//book[. > 5]/@id)", TDAG_RESULT_STRING);
    tdag_result *number = evaluate(xml, 0, "sum(//book)", TDAG_RESULT_NUMBER);
    tdag_result *truth = evaluate(xml, 0, "//book = 4", TDAG_RESULT_BOOLEAN);
    const char *text;
    const tdag_node *nodes;
    size_t length;
    double sum;
    uint8_t holds;
    OK(tdag_result_string(string, &text, &length));
    OK(tdag_result_number(number, &sum));
    OK(tdag_result_boolean(truth, &holds));
    CHECK(length == 1 && text[0] == 'b' && sum == 16 && holds == 1);
    EQUAL(tdag_result_nodes(string, &nodes, &length), TDAG_ERR_WRONG_TYPE);
    EQUAL(tdag_result_string(number, &text, &length), TDAG_ERR_WRONG_TYPE);
    EQUAL(tdag_result_number(truth, &sum), TDAG_ERR_WRONG_TYPE);
    EQUAL(tdag_result_boolean(string, &holds), TDAG_ERR_WRONG_TYPE);
    EQUAL(tdag_result_number(NULL, &sum), TDAG_ERR_NULL_POINTER);
    tdag_result_free(string);
    tdag_result_free(number);
    tdag_result_free(truth);
    tdag_result_free(NULL);
}

static void variables_stay_values(const tdag_tree *json) {
    tdag_query *query;
    tdag_scope *scope;
    tdag_result *result;
    tdag_error error;
    OK(tdag_query_new(TEXT("$[?@ == $v]"), TDAG_LANGUAGE_JSONPATH, &query, NULL));
    OK(tdag_scope_new(&scope));
    FAILS(tdag_query_run(query, json, 0, scope, &result, &error), error, TDAG_ERR_QUERY_SYNTAX, 8);
    OK(tdag_scope_bind_string(scope, TEXT("v"), TEXT("a'] | $..*")));
    check_nodes(run(query, json, scope), 1, 1);
    OK(tdag_scope_bind_number(scope, TEXT("v"), 1.5));
    check_nodes(run(query, json, scope), 1, 2);
    OK(tdag_scope_bind_integer(scope, TEXT("v"), INT64_C(9007199254740993)));
    check_nodes(run(query, json, scope), 1, 4);
    OK(tdag_scope_bind_boolean(scope, TEXT("v"), 1));
    check_nodes(run(query, json, scope), 1, 5);
    OK(tdag_scope_bind_null(scope, TEXT("v")));
    check_nodes(run(query, json, scope), 1, 6);
    EQUAL(tdag_scope_bind_string(scope, TEXT("v"), TEXT("\xff")), TDAG_ERR_INVALID_ARGUMENT);
    EQUAL(tdag_scope_bind_null(NULL, TEXT("v")), TDAG_ERR_NULL_POINTER);
    tdag_scope_free(scope);
    tdag_query_free(query);
}

typedef struct shared {
    const tdag_query *query;
    const tdag_tree *tree;
    const tdag_scope *scope;
} shared;

static void *run_often(void *argument) {
    const shared *all = argument;
    for (int i = 0; i < 20; i++) check_nodes(run(all->query, all->tree, all->scope), 2, 3);
    return NULL;
}

static void threads_and_limits(const tdag_tree *xml) {
    const tdag_node books[] = {6, 2};
    tdag_query *query;
    tdag_scope *scope;
    OK(tdag_query_new(TEXT("$books/@id[. != 'c']"), TDAG_LANGUAGE_XPATH, &query, NULL));
    OK(tdag_scope_new(&scope));
    OK(tdag_scope_bind_nodes(scope, TEXT("books"), books, LENGTH(books)));
    shared all = {query, xml, scope};
    pthread_t threads[4];
    for (size_t i = 0; i < LENGTH(threads); i++) EQUAL(pthread_create(&threads[i], NULL, run_often, &all), 0);
    for (size_t i = 0; i < LENGTH(threads); i++) EQUAL(pthread_join(threads[i], NULL), 0);

    for (size_t limit = 0; limit <= 2; limit++) {
        OK(tdag_scope_set_node_limit(scope, limit));
        check_nodes(run(query, xml, scope), limit, 3);
    }
    uint64_t count;
    tdag_result *result;
    tdag_error error;
    OK(tdag_query_count(query, xml, 0, scope, &count, NULL));
    EQUAL(count, 2);
    OK(tdag_scope_set_work_limit(scope, 1));
    FAILS(tdag_query_run(query, xml, 0, scope, &result, &error), error, TDAG_ERR_WORK_LIMIT, TDAG_NO_POSITION);
    tdag_scope_free(scope);
    tdag_query_free(query);
}

static void refusals(const tdag_tree *xml) {
    tdag_result *result;
    tdag_query *query;
    tdag_error error;
    FAILS(tdag_evaluate(xml, 0, TEXT("//book]"), &result, &error), error, TDAG_ERR_QUERY_SYNTAX, 6);
    FAILS(tdag_evaluate(xml, 0, TEXT("//\xff"), &result, &error), error, TDAG_ERR_QUERY_SYNTAX, 2);
    FAILS(tdag_evaluate(xml, 99, TEXT("."), &result, &error), error, TDAG_ERR_NODE_OUT_OF_RANGE, 99);
    CHECK(result == NULL);
    EQUAL(tdag_evaluate(NULL, 0, TEXT("."), &result, NULL), TDAG_ERR_NULL_POINTER);
    EQUAL(tdag_query_run(NULL, xml, 0, NULL, &result, NULL), TDAG_ERR_NULL_POINTER);
    EQUAL(tdag_query_new(TEXT("."), 0, &query, NULL), TDAG_ERR_UNKNOWN_OPTION);

    char deep[1000];
    memset(deep, '(', sizeof deep);
    EQUAL(tdag_query_new(deep, sizeof deep, TDAG_LANGUAGE_XPATH, &query, NULL), TDAG_ERR_QUERY_LIMIT);

    tdag_tree *bare = read_text(XML, 0);
    EQUAL(tdag_evaluate(bare, 0, TEXT("//book[. = 4]"), &result, NULL), TDAG_ERR_NEEDS_VALUES);
    tdag_free(bare);
}

void test_paths(void) {
    tdag_tree *xml = read_text(XML, TDAG_READ_PACKED), *json = read_text(JSON, TDAG_READ_PACKED);
    each_type_of_result(xml);
    variables_stay_values(json);
    check_nodes(evaluate(json, 0, "$[?match(@, 'a.*')]", TDAG_RESULT_NODES), 1, 1);
    threads_and_limits(xml);
    refusals(xml);
    tdag_free(xml);
    tdag_free(json);
}
