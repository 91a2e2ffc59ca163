// Eight threads share one tree, and a threaded build gives the same bytes.
#define _POSIX_C_SOURCE 200809L
#include <pthread.h>

#include "../plain.h"

typedef struct shared {
    const tdag_tree *tree;
    const plain_tree *plain;
} shared;

static void *ask(void *argument) {
    const shared *both = argument;
    check_queries(both->tree, both->plain);
    return NULL;
}

static void eight_threads_share_a_tree(void) {
    plain_tree plain = plain_new(RANDOM, 5000, 3);
    tdag_tree *tree = plain_compress(&plain, NULL);
    shared both = {tree, &plain};
    pthread_t threads[8];
    for (size_t i = 0; i < LENGTH(threads); i++) EQUAL(pthread_create(&threads[i], NULL, ask, &both), 0);
    for (size_t i = 0; i < LENGTH(threads); i++) EQUAL(pthread_join(threads[i], NULL), 0);
    tdag_free(tree);
    plain_free(&plain);
}

static void threads_do_not_change_the_bytes(void) {
    plain_tree plain = plain_new(RANDOM, 300000, 3);
    tdag_options *options;
    OK(tdag_options_new(&options));
    OK(tdag_options_set_threads(options, 3));
    tdag_tree *alone = plain_compress(&plain, NULL), *together = plain_compress(&plain, options);
    CHECK(same_buffer(alone, together));
    tdag_free(alone);
    tdag_free(together);
    tdag_options_free(options);
    plain_free(&plain);
}

void test_threads(void) {
    eight_threads_share_a_tree();
    threads_do_not_change_the_bytes();
}
