// An uncompressed tree in preorder, whose answers the library's are held against.
#ifndef PLAIN_H
#define PLAIN_H

#include "harness.h"

typedef struct plain_tree {
    size_t count;
    uint64_t *parent, *depth, *height, *size;
    tdag_label *label;
} plain_tree;

typedef enum shape { PATH, STAR, CATERPILLAR, RECORDS, RANDOM, SHAPES } shape;

// Labels are below `alphabet`, or if that is 0, anywhere in 32 bits.
plain_tree plain_new(shape kind, size_t count, uint32_t alphabet);
void plain_free(plain_tree *plain);
tdag_tree *plain_compress(const plain_tree *plain, const tdag_options *options);

tdag_node plain_first_child(const plain_tree *plain, tdag_node x);
tdag_node plain_next_sibling(const plain_tree *plain, tdag_node x);
tdag_node plain_level_ancestor(const plain_tree *plain, tdag_node x, uint64_t distance);
tdag_node plain_nca(const plain_tree *plain, tdag_node x, tdag_node y);

// Holds the ten queries against the plain tree, at every node.
void check_queries(const tdag_tree *tree, const plain_tree *plain);

// Calls `check` on trees of every shape, in several sizes and alphabets and both merge orders.
void for_each_tree(void (*check)(const tdag_tree *tree, const plain_tree *plain));

#endif
