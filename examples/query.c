// Usage: query FILE.tdag QUERY. Prints the value of each match.
#include <stdio.h>
#include <string.h>
#include <tdag.h>

int main(int argc, char **argv) {
    if (argc != 3) return 2;
    tdag_tree *tree = NULL;
    tdag_result *result = NULL;
    tdag_error error;
    const tdag_node *nodes;
    size_t count = 0, length;
    char text[256];
    int failed = tdag_open(argv[1], 0, &tree, &error) != TDAG_OK ||
                 tdag_evaluate(tree, 0, argv[2], strlen(argv[2]), &result, &error) != TDAG_OK;
    if (failed) fprintf(stderr, "%s\n", error.message);
    else tdag_result_nodes(result, &nodes, &count);
    for (size_t i = 0; i < count; i++) {
        tdag_status status = tdag_value(tree, nodes[i], text, sizeof text, &length);
        if (status == TDAG_OK) printf("%.*s\n", (int)length, text);
        else printf("(%s)\n", tdag_status_message(status));
    }
    tdag_result_free(result);
    tdag_free(tree);
    return failed;
}
