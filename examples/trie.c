// Builds a trie from a word list with the streaming builder, and looks words up in it.
//
//     LC_ALL=C sort /usr/share/dict/words | ./trie apple appl
//
// A node's label is a byte of a word, and a child labelled END marks that a word ends. Sorted
// words visit the trie in preorder, so only the previous word is kept in memory. They also make the
// labels of siblings ascend, as tdag_find_sorted_path needs.
#define _POSIX_C_SOURCE 200809L
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <tdag.h>

enum { END = 0, ROOT = 256 };

static void fail(const char *message) {
    fprintf(stderr, "trie: %s\n", message);
    exit(EXIT_FAILURE);
}

static void require(tdag_status status) {
    if (status != TDAG_OK) fail(tdag_status_message(status));
}

// Goes from the end of the previous word to the end of this one.
static void add_word(tdag_builder *builder, const char *previous, const char *word) {
    size_t shared = 0;
    while (previous[shared] != 0 && previous[shared] == word[shared]) shared++;
    for (size_t i = shared; previous[i] != 0; i++) require(tdag_builder_close(builder));
    for (size_t i = shared; word[i] != 0; i++) require(tdag_builder_open(builder, (unsigned char)word[i]));
    require(tdag_builder_open(builder, END));
    require(tdag_builder_close(builder));
}

static tdag_tree *read_trie(FILE *words) {
    tdag_builder *builder;
    require(tdag_builder_new(NULL, &builder));
    require(tdag_builder_open(builder, ROOT));

    char *line = NULL, *previous = strdup("");
    size_t capacity = 0;
    while (previous != NULL && getline(&line, &capacity, words) >= 0) {
        line[strcspn(line, "\r\n")] = 0;
        int order = strcmp(line, previous);
        if (line[0] == 0 || order == 0) continue;
        if (order < 0) fail("the words must be sorted by bytes: use LC_ALL=C sort");
        add_word(builder, previous, line);
        free(previous);
        previous = strdup(line);
    }
    if (previous == NULL || !feof(words)) fail("cannot read the words");
    for (size_t open = strlen(previous) + 1; open > 0; open--) require(tdag_builder_close(builder));
    free(previous);
    free(line);

    tdag_tree *trie;
    tdag_error error;
    if (tdag_builder_finish(builder, &trie, &error) != TDAG_OK) fail(error.message);
    tdag_builder_free(builder);
    return trie;
}

static const char *look_up(const tdag_tree *trie, const char *word) {
    size_t length = strlen(word);
    tdag_label *labels = calloc(length + 1, sizeof *labels);
    if (labels == NULL) fail("out of memory");
    for (size_t i = 0; i < length; i++) labels[i] = (unsigned char)word[i];
    tdag_node node;
    require(tdag_find_sorted_path(trie, 0, labels, length, &node));
    free(labels);
    if (node == TDAG_NO_NODE) return "absent";
    require(tdag_child_by_label(trie, node, END, &node));
    return node == TDAG_NO_NODE ? "only a prefix" : "a word";
}

int main(int argc, char **argv) {
    tdag_tree *trie = read_trie(stdin);
    tdag_stats stats;
    require(tdag_get_stats(trie, &stats));
    printf("%" PRIu64 " nodes in %" PRIu64 " bytes\n", stats.nodes, stats.bytes);
    for (int i = 1; i < argc; i++) printf("%s: %s\n", argv[i], look_up(trie, argv[i]));
    tdag_free(trie);
    return 0;
}
