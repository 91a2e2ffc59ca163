#include <inttypes.h>
#include <stdio.h>
#include <tdag.h>

int main(void) {
    // Node 0 is the root, with children 1 and 4. Node 1 has children 2 and 3.
    const uint64_t parents[] = {TDAG_NO_NODE, 0, 1, 1, 0};
    const tdag_label labels[] = {10, 20, 30, 30, 20};
    tdag_tree *built = NULL, *tree = NULL;
    tdag_error error;

    if (tdag_build_from_parent_array(parents, labels, 5, NULL, NULL, &built, &error) != TDAG_OK ||
        tdag_save(built, "example.tdag", &error) != TDAG_OK ||
        tdag_open("example.tdag", 0, &tree, &error) != TDAG_OK) {
        fprintf(stderr, "%s\n", error.message);
        tdag_free(built);
        return 1;
    }
    tdag_free(built);

    // Queries read the mapped file as it is: nothing is decompressed.
    tdag_node ancestor;
    tdag_label label;
    tdag_status status = tdag_nca(tree, 2, 3, &ancestor);
    if (status == TDAG_OK) status = tdag_access(tree, ancestor, &label);
    if (status == TDAG_OK) printf("2 and 3 meet at node %" PRIu64 ", labelled %" PRIu32 "\n", ancestor, label);
    else fprintf(stderr, "%s\n", tdag_status_message(status));

    tdag_free(tree);
    return status != TDAG_OK;
}
