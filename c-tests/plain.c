#include "plain.h"

// How many levels node x lies above a first child of the node before it.
static uint64_t climb(shape kind, size_t x, uint64_t *seed) {
    static const uint64_t record[] = {2, 0, 0, 1, 2, 1};
    switch (kind) {
    case PATH: return 0;
    case STAR: return 1;
    case CATERPILLAR: return 1 - x % 2;
    case RECORDS: return record[(x - 1) % LENGTH(record)];
    default: return random_below(seed, 2) * (1 + random_below(seed, 3));
    }
}

plain_tree plain_new(shape kind, size_t count, uint32_t alphabet) {
    plain_tree plain = {.count = count, .label = allocate(count, sizeof(tdag_label))};
    uint64_t **columns[] = {&plain.parent, &plain.depth, &plain.height, &plain.size};
    for (size_t i = 0; i < LENGTH(columns); i++) *columns[i] = allocate(count, sizeof(uint64_t));

    uint64_t seed = count + alphabet;
    plain.parent[0] = TDAG_NO_NODE;
    for (size_t x = 1; x < count; x++) {
        tdag_node parent = x - 1;
        for (uint64_t levels = climb(kind, x, &seed); levels > 0 && parent > 0; levels--) parent = plain.parent[parent];
        plain.parent[x] = parent;
        plain.depth[x] = plain.depth[parent] + 1;
    }
    for (size_t x = count; x-- > 0;) {
        uint64_t label = kind == RECORDS ? x % 6 : random_below(&seed, UINT64_C(1) << 32);
        plain.label[x] = (tdag_label)(alphabet ? label % alphabet : ~label);
        plain.size[x]++;
        if (x > 0) {
            tdag_node parent = plain.parent[x];
            plain.size[parent] += plain.size[x];
            if (plain.height[parent] <= plain.height[x]) plain.height[parent] = plain.height[x] + 1;
        }
    }
    return plain;
}

void plain_free(plain_tree *plain) {
    void *columns[] = {plain->parent, plain->depth, plain->height, plain->size, plain->label};
    for (size_t i = 0; i < LENGTH(columns); i++) free(columns[i]);
}

tdag_tree *plain_compress(const plain_tree *plain, const tdag_options *options) {
    tdag_tree *tree;
    OK(tdag_build_from_parent_array(plain->parent, plain->label, plain->count, options, NULL, &tree, NULL));
    return tree;
}

tdag_node plain_first_child(const plain_tree *plain, tdag_node x) { return plain->size[x] > 1 ? x + 1 : TDAG_NO_NODE; }

tdag_node plain_next_sibling(const plain_tree *plain, tdag_node x) {
    tdag_node next = x + plain->size[x];
    return next < plain->count && plain->parent[next] == plain->parent[x] ? next : TDAG_NO_NODE;
}

tdag_node plain_level_ancestor(const plain_tree *plain, tdag_node x, uint64_t distance) {
    for (; distance > 0 && x != TDAG_NO_NODE; distance--) x = plain->parent[x];
    return x;
}

tdag_node plain_nca(const plain_tree *plain, tdag_node x, tdag_node y) {
    while (y < x || y >= x + plain->size[x]) x = plain->parent[x];
    return x;
}

static void check_decompress(const tdag_tree *tree, const plain_tree *plain, tdag_node x) {
    size_t count = plain->size[x];
    uint64_t *parents = allocate(count, sizeof *parents);
    tdag_label *labels = allocate(count, sizeof *labels);
    ANSWER_OF(size_t, count, tdag_decompress, tree, x, parents, labels, count);
    for (size_t i = 0; i < count; i++) {
        EQUAL(parents[i], i == 0 ? TDAG_NO_NODE : plain->parent[x + i] - x);
        EQUAL(labels[i], plain->label[x + i]);
    }
    free(parents);
    free(labels);
}

void check_queries(const tdag_tree *tree, const plain_tree *plain) {
    uint64_t seed = 1;
    ANSWER(plain->count, tdag_node_count, tree);
    for (tdag_node x = 0; x < plain->count; x++) {
        tdag_node y = random_below(&seed, plain->count);
        uint64_t distance = random_below(&seed, plain->depth[x] + 2);
        ANSWER_OF(tdag_label, plain->label[x], tdag_access, tree, x);
        ANSWER(plain->depth[x], tdag_depth, tree, x);
        ANSWER(plain->height[x], tdag_height, tree, x);
        ANSWER(plain->size[x], tdag_size, tree, x);
        ANSWER(plain->parent[x], tdag_parent, tree, x);
        ANSWER(plain_first_child(plain, x), tdag_first_child, tree, x);
        ANSWER(plain_next_sibling(plain, x), tdag_next_sibling, tree, x);
        ANSWER(plain_level_ancestor(plain, x, distance), tdag_level_ancestor, tree, x, distance);
        ANSWER(plain_nca(plain, x, y), tdag_nca, tree, x, y);
        if (x % 64 == 0 || plain->size[x] < 16) check_decompress(tree, plain, x);
    }
}

void for_each_tree(void (*check)(const tdag_tree *tree, const plain_tree *plain)) {
    static const struct {
        size_t count;
        uint32_t alphabet;
    } sizes[] = {{1, 0}, {2, 1}, {9, 2}, {100, 0}, {500, 1}, {700, 3}};
    static const uint32_t orders[] = {TDAG_MERGE_FREQUENT_PAIRS, TDAG_MERGE_GREEDY};
    tdag_options *options;
    OK(tdag_options_new(&options));
    for (int kind = 0; kind < SHAPES; kind++) {
        for (size_t size = 0; size < LENGTH(sizes); size++) {
            plain_tree plain = plain_new((shape)kind, sizes[size].count, sizes[size].alphabet);
            for (size_t order = 0; order < LENGTH(orders); order++) {
                OK(tdag_options_set_merge_order(options, orders[order]));
                tdag_tree *tree = plain_compress(&plain, options);
                check(tree, &plain);
                tdag_free(tree);
            }
            plain_free(&plain);
        }
    }
    tdag_options_free(options);
}
