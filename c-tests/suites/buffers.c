// A buffer works at any address, and a damaged one is refused.
#include "../plain.h"

static uint8_t *copy_of(const tdag_tree *tree, size_t offset, size_t *length) {
    const uint8_t *data;
    OK(tdag_buffer(tree, &data, length));
    uint8_t *copy = allocate(offset + *length, 1);
    memcpy(copy + offset, data, *length);
    return copy;
}

static void opens_at_an_odd_address(const tdag_tree *built, const plain_tree *plain, uint32_t flags) {
    size_t length;
    uint8_t *memory = copy_of(built, 1, &length);
    const uint8_t *data;
    tdag_tree *tree;
    OK(tdag_from_buffer(memory + 1, length, flags, &tree, NULL));
    OK(tdag_buffer(tree, &data, &length));
    EQUAL(data == memory + 1, !(flags & TDAG_OPEN_COPY));
    if (flags & TDAG_OPEN_COPY) memset(memory + 1, 0, length);
    check_queries(tree, plain);
    tdag_free(tree);
    free(memory);
}

static void names_the_damage(const tdag_tree *built) {
    size_t length;
    uint8_t *data = copy_of(built, 0, &length);
    tdag_tree *tree;
    tdag_error error;
    FAILS(tdag_from_buffer(data, length - 1, 0, &tree, &error), error, TDAG_ERR_TRUNCATED, length - 1);
    FAILS(tdag_from_buffer(NULL, 0, 0, &tree, &error), error, TDAG_ERR_TRUNCATED, 0);
    FAILS(tdag_from_buffer(data, length, 4, &tree, &error), error, TDAG_ERR_UNKNOWN_FLAG, TDAG_NO_POSITION);

    // The buffer starts with the magic number, the version and the checksum, of four bytes each.
    const struct {
        size_t at;
        uint8_t flip;
        tdag_status status;
        uint64_t position;
    } cases[] = {
        {0, 1, TDAG_ERR_BAD_MAGIC, 0},
        {4, 0x40, TDAG_ERR_UNSUPPORTED_VERSION, TDAG_NO_POSITION},
        {4, data[4], TDAG_ERR_CORRUPT, 4},
        {8, 1, TDAG_ERR_CHECKSUM, TDAG_NO_POSITION},
    };
    for (size_t i = 0; i < LENGTH(cases); i++) {
        data[cases[i].at] ^= cases[i].flip;
        FAILS(tdag_from_buffer(data, length, 0, &tree, &error), error, cases[i].status, cases[i].position);
        FAILS(tdag_from_buffer(data, length, TDAG_OPEN_COPY, &tree, &error), error, cases[i].status, cases[i].position);
        bool opens = tdag_from_buffer(data, length, TDAG_OPEN_TRUSTED, &tree, NULL) == TDAG_OK;
        EQUAL(opens, cases[i].status == TDAG_ERR_CHECKSUM);
        tdag_free(tree);
        data[cases[i].at] ^= cases[i].flip;
    }
    free(data);
}

// The copy is exactly as long as the buffer, so that a memory checker sees any read past its end.
static void survives_trusted_damage(const tdag_tree *built, uint64_t count) {
    size_t length;
    uint8_t *data = copy_of(built, 0, &length);
    for (size_t at = 0; at < length; at++) {
        tdag_tree *tree;
        uint8_t flip = (uint8_t)(1u << at % 8);
        data[at] ^= flip;
        CHECK(tdag_from_buffer(data, length, 0, &tree, NULL) >= TDAG_ERR_BAD_MAGIC);
        CHECK(tdag_from_buffer(data, length, TDAG_OPEN_TRUSTED, &tree, NULL) != TDAG_ERR_INTERNAL);
        for (tdag_node x = 0; tree != NULL && x < count; x += 17) {
            uint64_t out;
            CHECK(tdag_height(tree, x, &out) != TDAG_ERR_INTERNAL);
            CHECK(tdag_next_sibling(tree, x, &out) != TDAG_ERR_INTERNAL);
            CHECK(tdag_nca(tree, x, count / 2, &out) != TDAG_ERR_INTERNAL);
        }
        tdag_free(tree);
        data[at] ^= flip;
    }
    free(data);
}

void test_buffers(void) {
    plain_tree plain = plain_new(RANDOM, 400, 2);
    tdag_tree *tree = plain_compress(&plain, NULL);
    for (uint32_t flags = 0; flags <= (TDAG_OPEN_COPY | TDAG_OPEN_TRUSTED); flags++) {
        opens_at_an_odd_address(tree, &plain, flags);
    }
    names_the_damage(tree);
    survives_trusted_damage(tree, plain.count);
    tdag_free(tree);
    plain_free(&plain);
}
