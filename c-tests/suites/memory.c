// Under an address-space limit a build ends with a status, and the process carries on.
#define _XOPEN_SOURCE 700
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "../plain.h"

static void limit_address_space(rlim_t bytes) {
    struct rlimit limit;
    EQUAL(getrlimit(RLIMIT_AS, &limit), 0);
    limit.rlim_cur = bytes < limit.rlim_max ? bytes : limit.rlim_max;
    EQUAL(setrlimit(RLIMIT_AS, &limit), 0);
}

// Raises the limit from nothing until the build fits, so that it fails at one stage after another.
static tdag_tree *build_in_least_memory(const plain_tree *plain, const tdag_options *options) {
    for (rlim_t megabytes = 0;; megabytes++) {
        tdag_tree *tree;
        tdag_error error;
        limit_address_space(megabytes << 20);
        tdag_status status =
            tdag_build_from_parent_array(plain->parent, plain->label, plain->count, options, NULL, &tree, &error);
        limit_address_space(RLIM_INFINITY);
        if (status == TDAG_OK) {
            CHECK(megabytes > 0);
            return tree;
        }
        FAILS(status, error, TDAG_ERR_OUT_OF_MEMORY, TDAG_NO_POSITION);
        CHECK(tree == NULL && megabytes < 1024);
    }
}

// The stack counts as address space too, so it has to be there before the limit is.
static void grow_stack(void) {
    volatile char stack[512 << 10];
    for (size_t at = sizeof stack; at > 0; at -= 1024) stack[at - 1] = 0;
}

static void check_builds(uint32_t threads) {
    void (*volatile never_inlined)(void) = grow_stack;
    never_inlined();
    tdag_options *options;
    OK(tdag_options_new(&options));
    OK(tdag_options_set_threads(options, threads));
    plain_tree plain = plain_new(RANDOM, 300000, 50);
    tdag_tree *limited = build_in_least_memory(&plain, options);
    tdag_tree *unlimited = plain_compress(&plain, NULL);
    CHECK(same_buffer(limited, unlimited));
    tdag_free(limited);
    tdag_free(unlimited);
    tdag_options_free(options);
    plain_free(&plain);
}

// Each case gets a new process, in which malloc has no freed memory to fall back on.
void test_memory(void) {
    for (uint32_t threads = 1; threads <= 2; threads++) {
        pid_t child = fork();
        if (child == 0) {
            check_builds(threads);
            exit(EXIT_SUCCESS);
        }
        int status = -1;
        CHECK(child > 0 && waitpid(child, &status, 0) == child);
        EQUAL(status, 0);
    }
}
