// A closed pipe and a cancelled thread leave the host alive, with its settings as they were.
#define _XOPEN_SOURCE 700
#include <errno.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <unistd.h>

#include "../plain.h"

static bool is_blocked(int number) {
    sigset_t mask;
    EQUAL(pthread_sigmask(SIG_BLOCK, NULL, &mask), 0);
    return sigismember(&mask, number) == 1;
}

static bool is_pending(int number) {
    sigset_t pending;
    EQUAL(sigpending(&pending), 0);
    return sigismember(&pending, number) == 1;
}

static void save_to_a_closed_pipe(const tdag_tree *tree) {
    int ends[2];
    char path[32];
    tdag_error error;
    EQUAL(pipe(ends), 0);
    close(ends[0]);
    snprintf(path, sizeof path, "/dev/fd/%d", ends[1]);
    FAILS(tdag_save(tree, path, &error), error, TDAG_ERR_IO, TDAG_NO_POSITION);
    EQUAL(error.os_error, EPIPE);
    close(ends[1]);
}

static void a_closed_pipe_is_a_status(const tdag_tree *tree) {
    sigset_t pipe_signal;
    sigemptyset(&pipe_signal);
    sigaddset(&pipe_signal, SIGPIPE);
    signal(SIGPIPE, SIG_DFL);
    save_to_a_closed_pipe(tree);
    CHECK(signal(SIGPIPE, SIG_DFL) == SIG_DFL && !is_blocked(SIGPIPE));

    // A host that blocks the signal finds none of ours waiting, and still finds its own.
    EQUAL(pthread_sigmask(SIG_BLOCK, &pipe_signal, NULL), 0);
    save_to_a_closed_pipe(tree);
    CHECK(is_blocked(SIGPIPE) && !is_pending(SIGPIPE));
    raise(SIGPIPE);
    save_to_a_closed_pipe(tree);
    CHECK(is_pending(SIGPIPE));
}

typedef struct errand {
    const tdag_tree *tree;
    tdag_status saved, opened, built;
} errand;

// Each of these calls waits for the system, where a pending cancellation would strike.
static void *work_while_cancelled(void *argument) {
    errand *work = argument;
    const char *path = scratch_file();
    tdag_options *options;
    tdag_builder *builder;
    tdag_tree *tree;
    OK(tdag_options_new(&options));
    OK(tdag_options_set_threads(options, 2));
    pthread_cancel(pthread_self());

    work->saved = tdag_save(work->tree, path, NULL);
    work->opened = tdag_open(path, 0, &tree, NULL);
    tdag_free(tree);
    tdag_builder_new(options, &builder);
    tdag_builder_open(builder, 0);
    for (tdag_label i = 0; i < 150000; i++) tdag_builder_open(builder, i % 7), tdag_builder_close(builder);
    tdag_builder_close(builder);
    work->built = tdag_builder_finish(builder, &tree, NULL);
    tdag_free(tree);
    tdag_builder_free(builder);
    tdag_options_free(options);
    return NULL;
}

static void *end_by_cancellation(void *argument) {
    void *(*volatile never_inlined)(void *) = work_while_cancelled;
    never_inlined(argument);
    pthread_testcancel();
    return NULL;
}

static void cancellation_waits_for_the_call(const tdag_tree *tree) {
    errand work = {tree, -1, -1, -1};
    pthread_t thread;
    void *end = NULL;
    EQUAL(pthread_create(&thread, NULL, end_by_cancellation, &work), 0);
    EQUAL(pthread_join(thread, &end), 0);
    CHECK(end == PTHREAD_CANCELED && work.saved == TDAG_OK && work.opened == TDAG_OK && work.built == TDAG_OK);
}

void test_host(void) {
    plain_tree plain = plain_new(RANDOM, 100, 3);
    tdag_tree *tree = plain_compress(&plain, NULL);
    cancellation_waits_for_the_call(tree);
    a_closed_pipe_is_a_status(tree);
    tdag_free(tree);
    plain_free(&plain);
}
