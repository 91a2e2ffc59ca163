// What every suite uses: checks that end the program, seeded random numbers and scratch files.
#ifndef HARNESS_H
#define HARNESS_H

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#include "tdag.h"

// One for each file in suites/.
#define SUITES(X) \
    X(abi)        \
    X(arguments)  \
    X(batches)    \
    X(buffers)    \
    X(builder)    \
    X(cursor)     \
    X(documents)  \
    X(files)      \
    X(host)       \
    X(input)      \
    X(memory)     \
    X(names)      \
    X(navigation) \
    X(packing)    \
    X(paths)      \
    X(queries)    \
    X(selections) \
    X(threads)    \
    X(values)

#define DECLARE_SUITE(name) void test_##name(void);
SUITES(DECLARE_SUITE)

#define LENGTH(array) (sizeof(array) / sizeof((array)[0]))
// A string literal as the two arguments, bytes and length, that the library takes.
#define TEXT(literal) literal, sizeof(literal) - 1

#define EQUAL(got, want) check_equal((uint64_t)(got), (uint64_t)(want), #got, __FILE__, __LINE__)
#define CHECK(condition) EQUAL((condition) != 0, 1)
#define OK(call) EQUAL(call, TDAG_OK)

// Checks that `function(arguments..., &out)` succeeds and stores `want` in an `out` of this type.
#define ANSWER_OF(type, want, function, ...)                          \
    do {                                                              \
        type expected = (type)(want);                                 \
        type answer = (type)~expected;                                \
        OK(function(__VA_ARGS__, &answer));                           \
        check_equal(answer, expected, #function, __FILE__, __LINE__); \
    } while (0)
#define ANSWER(want, function, ...) ANSWER_OF(uint64_t, want, function, __VA_ARGS__)

// Checks a failed call's result, and the `tdag_error` that it filled.
#define FAILS(call, error, status, position) \
    check_failure(call, &(error), status, position, #call, __FILE__, __LINE__)

void check_equal(uint64_t got, uint64_t want, const char *what, const char *file, int line);
void check_failure(tdag_status got, const tdag_error *error, tdag_status status, uint64_t position, const char *what,
                   const char *file, int line);

// Zeroed memory, or the end of the program.
void *allocate(size_t count, size_t size);

// A number below `limit`, from a generator whose whole state is `*seed`.
uint64_t random_below(uint64_t *seed, uint64_t limit);

// The name of a file that belongs to this process, and is removed when it ends.
const char *scratch_file(void);
void write_file(const char *path, const void *data, size_t length);

bool same_buffer(const tdag_tree *a, const tdag_tree *b);

#endif
