// tdag: compressed ordered labelled trees that answer navigation queries in place.
// SPDX-License-Identifier: MIT OR Apache-2.0
//
// Start at tdag_build_from_parent_array, tdag_read_document_file or tdag_open. These rules hold everywhere:
//
// Errors     A function returns TDAG_OK or a TDAG_ERR_* code, and says more in its tdag_error if it takes one. The
//            library never prints or unwinds, and keeps no error state. A failed allocation and a closed pipe are
//            statuses, and pthread_cancel waits for the call. docs/languages.md lists what can still abort.
// Nodes      Nodes are preorder numbers. "No such node" is an answer: TDAG_OK with TDAG_NO_NODE. A node argument
//            outside the tree is an error. A query on a node takes O(log n) time unless it says otherwise.
// NULL       An error, options that are read, an empty array and the argument of any *_free may be NULL. Other
//            pointers may only where the function says so. A call that fails to make a handle sets *out to NULL.
// Ownership  Free each handle with its own *_free. A cursor, selection or child index needs its tree for every call
//            but that one. Only tdag_from_buffer keeps a pointer to the caller's memory. Outputs overlap nothing.
// Threads    Any number of threads may share a handle that they pass as const; other calls need it to themselves.
//            No thread is started unless tdag_options_set_threads asks for it.
// Strings    Paths end in a NUL. Names, patterns and documents are bytes with a length.

#ifndef TDAG_H
#define TDAG_H

// Generated from src/ffi by cbindgen. To update: TDAG_UPDATE_HEADER=1 cargo test --test c_api header

#include <stddef.h>
#include <stdint.h>

// The version of this header. tdag_version gives that of the library.
#define TDAG_VERSION "0.1.0"
#define TDAG_VERSION_MAJOR 0
#define TDAG_VERSION_MINOR 1
#define TDAG_VERSION_PATCH 0

// The position of an error that has no one place.
#define TDAG_NO_POSITION UINT64_MAX

// Merge the most frequent pairs of clusters first. The default, and usually the smaller.
#define TDAG_MERGE_FREQUENT_PAIRS 0

// Merge in the greedy rounds of "Tree Compression with Top Trees".
#define TDAG_MERGE_GREEDY 1

// Quick queries for a modest price in bytes. The default.
#define TDAG_TUNE_BALANCED 0

// The smallest buffer, with slower queries.
#define TDAG_TUNE_SMALL 1

// The quickest queries, in a larger buffer.
#define TDAG_TUNE_FAST 2

// Copy the bytes into memory that the tree owns, and neither borrow nor map them.
#define TDAG_OPEN_COPY 1

// Skip verification. Damaged bytes may then give wrong answers or errors, but never a crash.
#define TDAG_OPEN_TRUSTED 2

// In an array of events: close the innermost open node. A label opens a node.
#define TDAG_EVENT_CLOSE UINT64_MAX

// No format named. A reader detects it; a writer uses the one that the tree was read from, or XML.
#define TDAG_DOCUMENT_AUTO 0

// XML.
#define TDAG_DOCUMENT_XML 1

// One JSON value.
#define TDAG_DOCUMENT_JSON 2

// JSON Lines: one root over the records.
#define TDAG_DOCUMENT_JSON_LINES 3

// Keep attributes, text and scalars as nodes, and not only the structure.
#define TDAG_READ_VALUES 1

// Keep the whole document, with its values compressed. This overrides TDAG_READ_VALUES.
#define TDAG_READ_PACKED 2

// A node of a tree that came from no document.
#define TDAG_KIND_NODE 0

// The root over the top-level nodes of XML.
#define TDAG_KIND_DOCUMENT 1

// An XML element.
#define TDAG_KIND_ELEMENT 2

// An XML attribute or namespace declaration. Its one child is a text with the same value.
#define TDAG_KIND_ATTRIBUTE 3

// XML text.
#define TDAG_KIND_TEXT 4

// An XML comment.
#define TDAG_KIND_COMMENT 5

// An XML processing instruction. Its name is the target.
#define TDAG_KIND_INSTRUCTION 6

// An XML doctype. Its value is all of it, as written.
#define TDAG_KIND_DOCTYPE 7

// An XML declaration, kept only if it changes how the document is read.
#define TDAG_KIND_DECLARATION 8

// A JSON object. Its children are keys.
#define TDAG_KIND_OBJECT 9

// A JSON array, or the root over the records of JSON Lines.
#define TDAG_KIND_ARRAY 10

// A key of a JSON object. Its one child is its value.
#define TDAG_KIND_KEY 11

// A JSON string.
#define TDAG_KIND_STRING 12

// A JSON number.
#define TDAG_KIND_NUMBER 13

// JSON's true or false.
#define TDAG_KIND_BOOLEAN 14

// JSON's null.
#define TDAG_KIND_NULL 15

// The root over several files.
#define TDAG_KIND_COLLECTION 16

// A file of a collection. Its value is its path.
#define TDAG_KIND_FILE 17

// Replace files that are already there.
#define TDAG_WRITE_OVERWRITE 1

// XPath 1.0, for XML and any other tree with names.
#define TDAG_LANGUAGE_XPATH 1

// JSONPath (RFC 9535), for JSON and JSON Lines.
#define TDAG_LANGUAGE_JSONPATH 2

// Nodes: in document order from XPath, and in the order of the selectors from JSONPath.
#define TDAG_RESULT_NODES 0

// An XPath string.
#define TDAG_RESULT_STRING 1

// An XPath number.
#define TDAG_RESULT_NUMBER 2

// An XPath boolean.
#define TDAG_RESULT_BOOLEAN 3

// Builds a tree from open and close events, in memory that follows the compressed size and the
// depth. Events are numbered from 0; a refused one changes nothing and is not counted.
typedef struct tdag_builder tdag_builder;

// The counts of children that the buffer leaves out. Any number of threads may query one.
typedef struct tdag_child_index tdag_child_index;

// A place in a tree. A walk with it takes amortised constant time a step.
typedef struct tdag_cursor tdag_cursor;

// How to build a tree. NULL means the defaults wherever options are read.
typedef struct tdag_options tdag_options;

// A compiled query. It runs on any number of trees, from any number of threads.
typedef struct tdag_query tdag_query;

// How to read documents, and the warnings of its last reading.
typedef struct tdag_reader tdag_reader;

// The answer to a query. It needs neither its tree nor its query. Asking it for another type than
// its own gives TDAG_ERR_WRONG_TYPE.
typedef struct tdag_result tdag_result;

// The variables and the limits for runs of queries. Runs only read it, so threads may share one.
typedef struct tdag_scope tdag_scope;

// A set of a tree's nodes, its matches. Making one takes time and memory in proportion to the
// compressed size, and each query O(log n) time. Any number of threads may query one.
typedef struct tdag_selection tdag_selection;

// A compressed tree. It never changes, and any number of threads may query it.
typedef struct tdag_tree tdag_tree;

// TDAG_OK or a TDAG_ERR_* code. Each code keeps its number for good.
typedef int32_t tdag_status;

// A node's label. Any value will do; labels need not be dense.
typedef uint32_t tdag_label;

// A node's preorder number. The root is 0.
typedef uint64_t tdag_node;

// What went wrong, and where. The caller allocates it, and every call that is given one fills it.
typedef struct tdag_error {
  // What the call returned.
  tdag_status status;
  // The errno value behind the failure, or 0.
  int32_t os_error;
  // The place that the status code describes, or TDAG_NO_POSITION.
  uint64_t position;
  // The cause and position in UTF-8, ending in a NUL. Empty after a success.
  char message[240];
} tdag_error;

// The measures of a compressed tree.
typedef struct tdag_stats {
  // Nodes in the tree.
  uint64_t nodes;
  // The length of the buffer.
  uint64_t bytes;
  // Distinct clusters in the buffer.
  uint64_t clusters;
  // The height of the DAG of clusters, which bounds the steps of a query.
  uint64_t dag_height;
  // Labels that have a name.
  uint64_t names;
  // The format version of the buffer.
  uint64_t format_version;
  // 8 * bytes / nodes.
  double bits_per_node;
} tdag_stats;

// Where a cursor is. Every move gives all of it, so that a walk makes one call a step.
typedef struct tdag_visit {
  // The node, or TDAG_NO_NODE after a move that found none. The other fields are then 0.
  tdag_node node;
  // Its label.
  tdag_label label;
  // Its depth.
  uint64_t depth;
} tdag_visit;

// The answer when there is no such node, and the root's parent in a parent array.
#define TDAG_NO_NODE UINT64_MAX

// Success.
#define TDAG_OK 0

// A caught panic: always a bug in this library.
#define TDAG_ERR_INTERNAL 1

// A pointer that must not be NULL is.
#define TDAG_ERR_NULL_POINTER 2

// An argument makes no sense, such as an output array that overlaps an input.
#define TDAG_ERR_INVALID_ARGUMENT 3

// A flags argument has a bit that this version does not know.
#define TDAG_ERR_UNKNOWN_FLAG 4

// A merge order or document format that this version does not know.
#define TDAG_ERR_UNKNOWN_OPTION 5

// A node argument is outside the tree.
#define TDAG_ERR_NODE_OUT_OF_RANGE 6

// An output array is too small.
#define TDAG_ERR_CAPACITY 7

// Memory ran out. Nothing is leaked.
#define TDAG_ERR_OUT_OF_MEMORY 8

// The input is larger than the format or this machine can hold.
#define TDAG_ERR_TOO_LARGE 9

// A file could not be read or written.
#define TDAG_ERR_IO 10

// The input has no nodes.
#define TDAG_ERR_EMPTY_TREE 20

// Every entry of the parent array has another as its parent.
#define TDAG_ERR_NO_ROOT 21

// A second root. Position: its index or event.
#define TDAG_ERR_MULTIPLE_ROOTS 22

// An entry is its own ancestor. Position: its index.
#define TDAG_ERR_CYCLE 23

// An entry's parent is outside the array. Position: its index.
#define TDAG_ERR_PARENT_OUT_OF_RANGE 24

// A close while no node is open. Position: the event.
#define TDAG_ERR_UNBALANCED_CLOSE 25

// A finish while nodes are open. Position: the number of events.
#define TDAG_ERR_UNFINISHED 26

// The builder has already given its tree. Position: the number of events.
#define TDAG_ERR_FINISHED 27

// The label already has another name, or the name another label.
#define TDAG_ERR_DUPLICATE_NAME 28

// The label or the node has no name, or no label has the name.
#define TDAG_ERR_NO_SUCH_NAME 29

// The node has no value.
#define TDAG_ERR_NO_VALUE 30

// The bytes are not a tdag buffer.
#define TDAG_ERR_BAD_MAGIC 40

// The buffer has a format version that this library does not read.
#define TDAG_ERR_UNSUPPORTED_VERSION 41

// The buffer is cut off. Position: its length.
#define TDAG_ERR_TRUNCATED 42

// The buffer does not match its checksum.
#define TDAG_ERR_CHECKSUM 43

// The buffer describes no tree. Position: the byte.
#define TDAG_ERR_CORRUPT 44

// The document is malformed. Position: the line, from 1.
#define TDAG_ERR_SYNTAX 60

// The document passes a limit of its reader. Position: the line, from 1.
#define TDAG_ERR_DOCUMENT_LIMIT 61

// The subtree cannot be written in that format. Position: the node.
#define TDAG_ERR_UNWRITABLE 62

// The pattern is malformed. Position: the byte.
#define TDAG_ERR_PATTERN_SYNTAX 80

// The pattern passes a limit on its steps or states.
#define TDAG_ERR_PATTERN_TOO_COMPLEX 81

// The XPath or JSONPath query is malformed, or uses an unbound variable. Position: the byte.
#define TDAG_ERR_QUERY_SYNTAX 82

// The query passes a limit on its length, nesting or size.
#define TDAG_ERR_QUERY_LIMIT 83

// The query needs more work than its scope allows.
#define TDAG_ERR_WORK_LIMIT 84

// The query needs values, and the tree was built without them.
#define TDAG_ERR_NEEDS_VALUES 85

// The result is of another type.
#define TDAG_ERR_WRONG_TYPE 86

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

// A short description of any status, as a static string.
const char *tdag_status_message(tdag_status status);

// Makes the default options. They may be reused, or freed, as soon as a call that read them returns.
tdag_status tdag_options_new(tdag_options **out);

// Chooses a TDAG_MERGE_* order. All orders write the same format.
tdag_status tdag_options_set_merge_order(tdag_options *options, uint32_t order);

// Chooses a TDAG_TUNE_* goal. All goals give the same answers.
tdag_status tdag_options_set_tuning(tdag_options *options, uint32_t tuning);

// Lets a build use up to this many threads; the bytes stay the same. 0 and 1 start none.
tdag_status tdag_options_set_threads(tdag_options *options, uint32_t threads);

// Gives a label a name, of any bytes, to be stored in the tree. The name is copied.
tdag_status tdag_options_set_name(tdag_options *options, tdag_label label, const char *name, size_t length);

// Frees options.
void tdag_options_free(tdag_options *options);

// Compresses the tree in which entry i has parent `parents[i]` and label `labels[i]`.
//
// Entries come in any order, and siblings keep theirs. The one root has TDAG_NO_NODE or its own
// index as parent. `labels` may be NULL: all are then 0. `out_preorder`, unless NULL, receives
// the node of each of the `count` entries.
tdag_status tdag_build_from_parent_array(const uint64_t *parents, const tdag_label *labels, size_t count,
                                         const tdag_options *options, tdag_node *out_preorder, tdag_tree **out,
                                         tdag_error *error);

// Lends the bytes that the queries read, until the tree is freed. They hold no pointers, and work
// on any machine and at any address.
tdag_status tdag_buffer(const tdag_tree *tree, const uint8_t **data, size_t *length);

// Opens a buffer. `flags` is 0 or TDAG_OPEN_* bits. With 0 the bytes are verified, in linear time,
// and borrowed: keep them unchanged until the tree is freed.
tdag_status tdag_from_buffer(const uint8_t *data, size_t length, uint32_t flags, tdag_tree **out, tdag_error *error);

// Writes the buffer to a file atomically: a failed save leaves the old file whole, and a tree
// that has the old file open keeps working.
tdag_status tdag_save(const tdag_tree *tree, const char *path, tdag_error *error);

// Opens a saved tree. `flags` is 0 or TDAG_OPEN_* bits. With 0 the file is mapped into memory and
// verified. Use TDAG_OPEN_COPY for a file that someone may change in place.
tdag_status tdag_open(const char *path, uint32_t flags, tdag_tree **out, tdag_error *error);

// Frees a tree. Its cursors, selections and child indexes can then only be freed.
void tdag_free(tdag_tree *tree);

// The version of the library that is running, as a static string like TDAG_VERSION.
const char *tdag_version(void);

// The newest format version that this library reads and writes.
uint32_t tdag_format_version(void);

// The number of nodes. They are numbered from 0 in preorder.
tdag_status tdag_node_count(const tdag_tree *tree, uint64_t *out);

// Measures a tree.
tdag_status tdag_get_stats(const tdag_tree *tree, tdag_stats *out);

// Lends a label's name until the tree is freed, or returns TDAG_ERR_NO_SUCH_NAME. The name does
// not end in a NUL: print it with "%.*s".
tdag_status tdag_name_by_label(const tdag_tree *tree, tdag_label label, const char **name, size_t *length);

// Finds the label that has a name, or returns TDAG_ERR_NO_SUCH_NAME.
tdag_status tdag_label_by_name(const tdag_tree *tree, const char *name, size_t length, tdag_label *out);

// The label of x. This and the next eight queries take O(log n) time and allocate nothing.
tdag_status tdag_access(const tdag_tree *tree, tdag_node x, tdag_label *out);

// The edges from the root down to x: 0 for the root.
tdag_status tdag_depth(const tdag_tree *tree, tdag_node x, uint64_t *out);

// The edges from x down to its deepest descendant: 0 for a leaf.
tdag_status tdag_height(const tdag_tree *tree, tdag_node x, uint64_t *out);

// The nodes in the subtree of x: 1 for a leaf.
tdag_status tdag_size(const tdag_tree *tree, tdag_node x, uint64_t *out);

// The parent of x, or TDAG_NO_NODE for the root.
tdag_status tdag_parent(const tdag_tree *tree, tdag_node x, tdag_node *out);

// The first child of x, or TDAG_NO_NODE for a leaf.
tdag_status tdag_first_child(const tdag_tree *tree, tdag_node x, tdag_node *out);

// The sibling after x, or TDAG_NO_NODE.
tdag_status tdag_next_sibling(const tdag_tree *tree, tdag_node x, tdag_node *out);

// The ancestor `distance` edges above x: x itself for 0, TDAG_NO_NODE above the root.
tdag_status tdag_level_ancestor(const tdag_tree *tree, tdag_node x, uint64_t distance, tdag_node *out);

// The nearest common ancestor of x and y, which may be one of them.
tdag_status tdag_nca(const tdag_tree *tree, tdag_node x, tdag_node y, tdag_node *out);

// Writes the subtree of x in preorder, renumbered so that x is 0 with parent TDAG_NO_NODE: valid
// input for a build. Takes O(log n + output) time.
//
// Either array may be NULL. `*out_count` receives the size of the subtree. If that exceeds
// `capacity`, the result is TDAG_ERR_CAPACITY and nothing else is written.
tdag_status tdag_decompress(const tdag_tree *tree, tdag_node x, uint64_t *parents, tdag_label *labels, size_t capacity,
                            size_t *out_count);

// tdag_access of each node. In every batch, each array has `count` entries, and a node outside
// the tree is refused before anything is written. A batch overlaps its queries' cache misses.
tdag_status tdag_access_batch(const tdag_tree *tree, const tdag_node *xs, size_t count, tdag_label *out);

// tdag_depth of each node.
tdag_status tdag_depth_batch(const tdag_tree *tree, const tdag_node *xs, size_t count, uint64_t *out);

// tdag_height of each node.
tdag_status tdag_height_batch(const tdag_tree *tree, const tdag_node *xs, size_t count, uint64_t *out);

// tdag_size of each node.
tdag_status tdag_size_batch(const tdag_tree *tree, const tdag_node *xs, size_t count, uint64_t *out);

// tdag_parent of each node.
tdag_status tdag_parent_batch(const tdag_tree *tree, const tdag_node *xs, size_t count, tdag_node *out);

// tdag_first_child of each node.
tdag_status tdag_first_child_batch(const tdag_tree *tree, const tdag_node *xs, size_t count, tdag_node *out);

// tdag_next_sibling of each node.
tdag_status tdag_next_sibling_batch(const tdag_tree *tree, const tdag_node *xs, size_t count, tdag_node *out);

// tdag_level_ancestor of each node, at its own distance.
tdag_status tdag_level_ancestor_batch(const tdag_tree *tree, const tdag_node *xs, const uint64_t *distances,
                                      size_t count, tdag_node *out);

// tdag_nca of each pair `xs[i]`, `ys[i]`.
tdag_status tdag_nca_batch(const tdag_tree *tree, const tdag_node *xs, const tdag_node *ys, size_t count,
                           tdag_node *out);

// Makes a cursor at x.
tdag_status tdag_cursor_new(const tdag_tree *tree, tdag_node x, tdag_cursor **out);

// Moves to x, in O(log n) time.
tdag_status tdag_cursor_seek(tdag_cursor *cursor, tdag_node x);

// Moves to the parent. Every move stores the new place in `*out`; if there is no such node,
// `out->node` is TDAG_NO_NODE and the cursor stays.
tdag_status tdag_cursor_parent(tdag_cursor *cursor, tdag_visit *out);

// Moves to the first child.
tdag_status tdag_cursor_first_child(tdag_cursor *cursor, tdag_visit *out);

// Moves to the next sibling.
tdag_status tdag_cursor_next_sibling(tdag_cursor *cursor, tdag_visit *out);

// Moves to the next node in preorder.
tdag_status tdag_cursor_next_preorder(tdag_cursor *cursor, tdag_visit *out);

// Moves to the first node after the current one's subtree.
tdag_status tdag_cursor_skip_subtree(tdag_cursor *cursor, tdag_visit *out);

// Moves on in preorder by `capacity` nodes, or to the last node, and writes the label and depth of
// each node reached. `*out_count` receives how many. This is the quickest way to walk.
tdag_status tdag_cursor_advance(tdag_cursor *cursor, tdag_label *labels, uint64_t *depths, size_t capacity,
                                size_t *out_count);

// Where the cursor is now.
tdag_status tdag_cursor_visit(const tdag_cursor *cursor, tdag_visit *out);

// Frees a cursor.
void tdag_cursor_free(tdag_cursor *cursor);

// The last child of x, or TDAG_NO_NODE for a leaf.
tdag_status tdag_last_child(const tdag_tree *tree, tdag_node x, tdag_node *out);

// The sibling before x, or TDAG_NO_NODE.
tdag_status tdag_prev_sibling(const tdag_tree *tree, tdag_node x, tdag_node *out);

// The first child of x that has the label, or TDAG_NO_NODE. Takes O(log n) time for each child
// up to the answer, but skips long runs of children that repeat.
tdag_status tdag_child_by_label(const tdag_tree *tree, tdag_node x, tdag_label label, tdag_node *out);

// The node that `count` labels lead to from x, a child for each, or TDAG_NO_NODE: a whole lookup in a trie.
// The labels of the siblings on the way must ascend strictly, or else it may miss a path that exists.
tdag_status tdag_find_sorted_path(const tdag_tree *tree, tdag_node x, const tdag_label *labels, size_t count,
                                  tdag_node *out);

// 1 if x has no children, else 0.
tdag_status tdag_is_leaf(const tdag_tree *tree, tdag_node x, uint8_t *out);

// 1 if x is in the subtree of `ancestor`, else 0. A node is its own ancestor.
tdag_status tdag_is_ancestor(const tdag_tree *tree, tdag_node ancestor, tdag_node x, uint8_t *out);

// The edges on the path between x and y.
tdag_status tdag_distance(const tdag_tree *tree, tdag_node x, tdag_node y, uint64_t *out);

// The postorder number of x, from 0.
tdag_status tdag_postorder(const tdag_tree *tree, tdag_node x, uint64_t *out);

// The node that has a postorder number.
tdag_status tdag_node_at_postorder(const tdag_tree *tree, uint64_t postorder, tdag_node *out);

// Writes each label that occurs, in rising order, and how many nodes have it. Takes time in
// proportion to the compressed size.
//
// Either array may be NULL. `*out_count` receives the number of labels. If that exceeds
// `capacity`, the result is TDAG_ERR_CAPACITY and nothing else is written.
tdag_status tdag_label_histogram(const tdag_tree *tree, tdag_label *labels, uint64_t *counts, size_t capacity,
                                 size_t *out_count);

// Counts children for the next three queries, in time and memory proportional to the compressed
// size. Each of them then takes O(log n) time, however many children a node has.
tdag_status tdag_child_index_new(const tdag_tree *tree, tdag_child_index **out);

// The number of children of x.
tdag_status tdag_child_count(const tdag_child_index *index, tdag_node x, uint64_t *out);

// The number of siblings before x.
tdag_status tdag_child_rank(const tdag_child_index *index, tdag_node x, uint64_t *out);

// The child of x that has `rank` siblings before it, or TDAG_NO_NODE.
tdag_status tdag_child(const tdag_child_index *index, tdag_node x, uint64_t rank, tdag_node *out);

// Frees a child index.
void tdag_child_index_free(tdag_child_index *index);

// Selects the nodes that match a path of child (/) and descendant (//) steps, such as
// "/registry//command". A step is a name, a 'quoted name', a label such as #12, or * for any.
// A path with no leading slash starts anywhere, and an unknown name matches nothing.
tdag_status tdag_select(const tdag_tree *tree, const char *pattern, size_t length, tdag_selection **out,
                        tdag_error *error);

// Selects the nodes that have a label.
tdag_status tdag_select_label(const tdag_tree *tree, tdag_label label, tdag_selection **out);

// Selects the leaves, which gives the leaves in a subtree, the i-th leaf and a leaf's rank.
tdag_status tdag_select_leaves(const tdag_tree *tree, tdag_selection **out);

// The number of matches.
tdag_status tdag_selection_count(const tdag_selection *selection, uint64_t *out);

// The number of matches in the subtree of x, x included.
tdag_status tdag_selection_count_in(const tdag_selection *selection, tdag_node x, uint64_t *out);

// 1 if x matches, else 0.
tdag_status tdag_selection_contains(const tdag_selection *selection, tdag_node x, uint8_t *out);

// The number of matches before x in preorder.
tdag_status tdag_selection_rank(const tdag_selection *selection, tdag_node x, uint64_t *out);

// The match that has `rank` matches before it, or TDAG_NO_NODE.
tdag_status tdag_selection_nth(const tdag_selection *selection, uint64_t rank, tdag_node *out);

// The first match after x, or TDAG_NO_NODE.
tdag_status tdag_selection_next(const tdag_selection *selection, tdag_node x, tdag_node *out);

// The last match before x, or TDAG_NO_NODE.
tdag_status tdag_selection_prev(const tdag_selection *selection, tdag_node x, tdag_node *out);

// Writes up to `capacity` matches in preorder, starting with the one of rank `first_rank`.
// `*out_count` receives how many were written: fewer than `capacity` only at the end.
tdag_status tdag_selection_list(const tdag_selection *selection, uint64_t first_rank, tdag_node *nodes, size_t capacity,
                                size_t *out_count);

// Frees a selection.
void tdag_selection_free(tdag_selection *selection);

// Makes a builder.
tdag_status tdag_builder_new(const tdag_options *options, tdag_builder **out);

// Opens a node: the root, or the next child of the innermost open node.
tdag_status tdag_builder_open(tdag_builder *builder, tdag_label label);

// Opens a node by name. A new name gets a label that has none, and is stored in the tree.
tdag_status tdag_builder_open_named(tdag_builder *builder, const char *name, size_t length);

// Gives the innermost open node a value of any bytes, which is compressed. tdag_value reads it.
tdag_status tdag_builder_value(tdag_builder *builder, const char *bytes, size_t length);

// Closes the innermost open node.
tdag_status tdag_builder_close(tdag_builder *builder);

// The label that tdag_builder_open_named would use for a name, for use in arrays of events.
tdag_status tdag_builder_intern(tdag_builder *builder, const char *name, size_t length, tdag_label *out);

// Takes `count` events, each a label or TDAG_EVENT_CLOSE, up to the first that is refused. If any
// entry is neither, none is taken.
tdag_status tdag_builder_push(tdag_builder *builder, const uint64_t *events, size_t count, tdag_error *error);

// Gives the tree, once the root is closed.
//
// If an open, a value or a close has been refused, this reports the first such error instead, with
// its position, so that checking here is enough. Calling it again goes on without the refused events.
tdag_status tdag_builder_finish(tdag_builder *builder, tdag_tree **out, tdag_error *error);

// Frees a builder, finished or not. Its tree lives on.
void tdag_builder_free(tdag_builder *builder);

// Compresses an XML or JSON document that is in memory, plain or as gzip, zstd, xz or bzip2 left it.
// `format` is a TDAG_DOCUMENT_* value: detection is lenient, and a named format strict. `flags` is 0,
// for the structure alone, or a TDAG_READ_* value. A tdag_reader offers more.
tdag_status tdag_read_document(const char *text, size_t length, uint32_t format, uint32_t flags,
                               const tdag_options *options, tdag_tree **out, tdag_error *error);

// The same from a file, which is streamed and need not fit in memory.
tdag_status tdag_read_document_file(const char *path, uint32_t format, uint32_t flags, const tdag_options *options,
                                    tdag_tree **out, tdag_error *error);

// Writes the subtree of x as a document in UTF-8, with no NUL at the end. In a format other than
// its own, a tree is written as an outline of its labels and names.
//
// `*out_length` receives the document's length. If that exceeds `capacity`, the result is
// TDAG_ERR_CAPACITY and `text` holds what fitted. A NULL `text` of capacity 0 only measures.
tdag_status tdag_write_document(const tdag_tree *tree, tdag_node x, uint32_t format, char *text, size_t capacity,
                                size_t *out_length, tdag_error *error);

// The same to a file, streamed, and atomically as in tdag_save.
tdag_status tdag_write_document_file(const tdag_tree *tree, tdag_node x, uint32_t format, const char *path,
                                     tdag_error *error);

// The format and flags of the document that a tree was read from. Both are 0 for any other tree.
tdag_status tdag_document(const tdag_tree *tree, uint32_t *format, uint32_t *flags);

// Makes a reader. `format` and `flags` are those of tdag_read_document.
tdag_status tdag_reader_new(uint32_t format, uint32_t flags, tdag_reader **out);

// Names the text's encoding, such as "windows-1252", or none if the name is empty. It overrides an
// XML declaration, but not a byte-order mark. A reading refuses a name that it does not know.
tdag_status tdag_reader_set_encoding(tdag_reader *reader, const char *name, size_t length);

// Reads a document that is in memory.
tdag_status tdag_reader_read(tdag_reader *reader, const char *text, size_t length, const tdag_options *options,
                             tdag_tree **out, tdag_error *error);

// Reads `count` files and folders. One file gives its document. Anything else gives a collection, in
// the order of its paths, and needs TDAG_READ_PACKED. An error's message names its file.
tdag_status tdag_reader_read_files(tdag_reader *reader, const char *const *paths, size_t count,
                                   const tdag_options *options, tdag_tree **out, tdag_error *error);

// Packs the same, whatever the reader's flags, straight to the file `output`, so that memory stays
// bounded. That file is replaced as in tdag_save, and may not be an input.
tdag_status tdag_reader_pack(tdag_reader *reader, const char *const *paths, size_t count, const tdag_options *options,
                             const char *output, tdag_error *error);

// The number of warnings from the last reading: of what departs from a detected format, and of
// files in a folder that were left out.
tdag_status tdag_reader_warning_count(const tdag_reader *reader, size_t *out);

// Lends a warning, which is UTF-8 with no NUL at its end, until the next reading.
tdag_status tdag_reader_warning(const tdag_reader *reader, size_t index, const char **text, size_t *length);

// Frees a reader. Its trees live on.
void tdag_reader_free(tdag_reader *reader);

// What x stands for: a TDAG_KIND_* value.
tdag_status tdag_kind(const tdag_tree *tree, tdag_node x, uint32_t *out);

// Copies the name of an element, an attribute or a key, the target of a processing instruction, or
// the label's name in a tree from no document. Any other node gives TDAG_ERR_NO_SUCH_NAME.
//
// `*out_length` receives the length, and no NUL is added. If that exceeds `capacity`, the result is
// TDAG_ERR_CAPACITY and `text` holds what fitted. A NULL `text` of capacity 0 only measures.
tdag_status tdag_name(const tdag_tree *tree, tdag_node x, char *text, size_t capacity, size_t *out_length);

// Copies the value of x, as tdag_name does its name: decoded text, a number as it was written, or
// the bytes given to tdag_builder_value. An element, an object, an array, a key and any node whose
// value was not kept give TDAG_ERR_NO_VALUE.
tdag_status tdag_value(const tdag_tree *tree, tdag_node x, char *text, size_t capacity, size_t *out_length);

// The node of the file that x is in, or TDAG_NO_NODE outside a collection. Its value is its path.
tdag_status tdag_file(const tdag_tree *tree, tdag_node x, tdag_node *out);

// The node of the file that has this path in the collection, or TDAG_NO_NODE.
tdag_status tdag_find_file(const tdag_tree *tree, const char *path, size_t length, tdag_node *out);

// Writes the file x of a collection, or all files if x is 0, under `folder` and never outside it.
// `flags` is 0 or TDAG_WRITE_OVERWRITE.
tdag_status tdag_write_files(const tdag_tree *tree, tdag_node x, const char *folder, uint32_t flags, tdag_error *error);

// Answers a query in UTF-8: JSONPath on a tree of JSON, and XPath on any other. A relative path
// starts at `context`, and an absolute one ignores it. JSON Lines is one array of its records.
tdag_status tdag_evaluate(const tdag_tree *tree, tdag_node context, const char *query, size_t length, tdag_result **out,
                          tdag_error *error);

// Compiles a query in a TDAG_LANGUAGE_*, to run it many times or with variables.
tdag_status tdag_query_new(const char *text, size_t length, uint32_t language, tdag_query **out, tdag_error *error);

// Runs a compiled query, as tdag_evaluate does. A NULL `scope` has no variables and no limits.
tdag_status tdag_query_run(const tdag_query *query, const tdag_tree *tree, tdag_node context, const tdag_scope *scope,
                           tdag_result **out, tdag_error *error);

// Counts the nodes that tdag_query_run would give with no node limit. Those of a plain path are
// counted without being listed. A string, a number or a boolean is TDAG_ERR_INVALID_ARGUMENT.
tdag_status tdag_query_count(const tdag_query *query, const tdag_tree *tree, tdag_node context, const tdag_scope *scope,
                             uint64_t *out, tdag_error *error);

// Frees a query. Its results live on.
void tdag_query_free(tdag_query *query);

// Makes a scope with no variables and no limits.
tdag_status tdag_scope_new(tdag_scope **out);

// Gives the variable $name a value, in place of any that it had. Both are UTF-8, and are copied.
// A value is never parsed, so it may come from anyone.
tdag_status tdag_scope_bind_string(tdag_scope *scope, const char *name, size_t name_length, const char *value,
                                   size_t value_length);

// The same with a number.
tdag_status tdag_scope_bind_number(tdag_scope *scope, const char *name, size_t length, double value);

// The same with an integer, which JSONPath compares exactly even beyond 2^53.
tdag_status tdag_scope_bind_integer(tdag_scope *scope, const char *name, size_t length, int64_t value);

// The same with a boolean: false for 0, and else true.
tdag_status tdag_scope_bind_boolean(tdag_scope *scope, const char *name, size_t length, uint8_t value);

// The same with JSON's null, which XPath takes for no nodes.
tdag_status tdag_scope_bind_null(tdag_scope *scope, const char *name, size_t length);

// The same with `count` nodes of the tree that the query will run on.
tdag_status tdag_scope_bind_nodes(tdag_scope *scope, const char *name, size_t length, const tdag_node *nodes,
                                  size_t count);

// Ends each run with TDAG_ERR_WORK_LIMIT after this many steps. A step is about one node visited or
// one value read.
tdag_status tdag_scope_set_work_limit(tdag_scope *scope, uint64_t steps);

// Has each run stop, with success, once its result has this many nodes.
tdag_status tdag_scope_set_node_limit(tdag_scope *scope, uint64_t count);

// Frees a scope.
void tdag_scope_free(tdag_scope *scope);

// The result's TDAG_RESULT_* type.
tdag_status tdag_result_type(const tdag_result *result, uint32_t *out);

// The number of nodes, or 1 for a string, a number or a boolean.
tdag_status tdag_result_count(const tdag_result *result, uint64_t *out);

// Lends the nodes until the result is freed.
tdag_status tdag_result_nodes(const tdag_result *result, const tdag_node **nodes, size_t *count);

// Lends the string, which is UTF-8 with no NUL at its end, until the result is freed.
tdag_status tdag_result_string(const tdag_result *result, const char **text, size_t *length);

// The number.
tdag_status tdag_result_number(const tdag_result *result, double *out);

// The boolean, as 1 or 0.
tdag_status tdag_result_boolean(const tdag_result *result, uint8_t *out);

// Frees a result.
void tdag_result_free(tdag_result *result);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* TDAG_H */
