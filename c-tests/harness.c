// Usage: tdag_tests SUITE
#define _POSIX_C_SOURCE 200809L
#include "harness.h"

#include <inttypes.h>
#include <stdio.h>
#include <unistd.h>

void check_equal(uint64_t got, uint64_t want, const char *what, const char *file, int line) {
    if (got != want) {
        fprintf(stderr, "%s:%d: %s gave %" PRIu64 ", not %" PRIu64 "\n", file, line, what, got, want);
        exit(EXIT_FAILURE);
    }
}

void check_failure(tdag_status got, const tdag_error *error, tdag_status status, uint64_t position, const char *what,
                   const char *file, int line) {
    check_equal((uint64_t)got, (uint64_t)status, what, file, line);
    check_equal((uint64_t)error->status, (uint64_t)status, "the error's status", file, line);
    check_equal(error->position, position, "the error's position", file, line);
    bool has_text = error->message[0] != 0 && memchr(error->message, 0, sizeof error->message) != NULL;
    check_equal(has_text, true, "whether the error has a message", file, line);
}

void *allocate(size_t count, size_t size) {
    void *memory = calloc(count, size);
    CHECK(memory != NULL);
    return memory;
}

uint64_t random_below(uint64_t *seed, uint64_t limit) {
    *seed = *seed * UINT64_C(6364136223846793005) + 1;
    return (*seed >> 24) % limit;
}

static char scratch[4096];

static void remove_scratch(void) { remove(scratch); }

const char *scratch_file(void) {
    if (scratch[0] == 0) {
        const char *directory = getenv("TMPDIR");
        snprintf(scratch, sizeof scratch, "%s/tdag-test-XXXXXX", directory ? directory : "/tmp");
        int file = mkstemp(scratch);
        CHECK(file >= 0);
        close(file);
        atexit(remove_scratch);
    }
    return scratch;
}

void write_file(const char *path, const void *data, size_t length) {
    FILE *file = fopen(path, "wb");
    CHECK(file != NULL);
    EQUAL(fwrite(data, 1, length, file), length);
    EQUAL(fclose(file), 0);
}

bool same_buffer(const tdag_tree *a, const tdag_tree *b) {
    const uint8_t *data[2];
    size_t length[2];
    OK(tdag_buffer(a, &data[0], &length[0]));
    OK(tdag_buffer(b, &data[1], &length[1]));
    return length[0] == length[1] && memcmp(data[0], data[1], length[0]) == 0;
}

int main(int argc, char **argv) {
#define RUN_IF_NAMED(name)                          \
    if (argc == 2 && strcmp(argv[1], #name) == 0) { \
        test_##name();                              \
        return EXIT_SUCCESS;                        \
    }
    SUITES(RUN_IF_NAMED)
#define LISTED(name) " " #name
    fputs("name one suite:" SUITES(LISTED) "\n", stderr);
    return EXIT_FAILURE;
}
