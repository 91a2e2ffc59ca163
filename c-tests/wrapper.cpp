// Every member of tdag.hpp reaches the right C function. The C suites test the answers in depth.
#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <tdag.hpp>

#define CHECK(...) check((__VA_ARGS__), #__VA_ARGS__, __LINE__)
#define THROWS(code, ...) CHECK(error_of([&] { __VA_ARGS__; }).status() == code)

namespace {

using Nodes = std::vector<tdag::Node>;
using Labels = std::vector<tdag::Label>;
constexpr tdag::Node NONE = TDAG_NO_NODE;

void check(bool holds, const char *what, int line) {
    if (holds) return;
    std::fprintf(stderr, "wrapper.cpp:%d: %s\n", line, what);
    std::exit(EXIT_FAILURE);
}

template <class Call>
tdag::Error error_of(Call call) {
    try {
        call();
    } catch (const tdag::Error &error) {
        return error;
    }
    return tdag::Error(TDAG_OK);
}

template <class Range>
Nodes collect(const Range &range) {
    return Nodes(range.begin(), range.end());
}

// a(b(c, c), c, b(c))
const Nodes parents{NONE, 0, 1, 1, 0, 0, 5};
const Labels labels{10, 11, 12, 12, 12, 11, 12};

tdag::Tree sample() {
    tdag::Options options;
    options.set_merge_order(TDAG_MERGE_GREEDY);
    options.set_threads(1);
    options.set_name(10, "a");
    options.set_name(11, "b");
    options.set_name(12, "c");
    return tdag::Tree::from_parents(parents, labels, options);
}

void queries(const tdag::Tree &tree) {
    CHECK(tree.node_count() == 7 && tree.stats().bytes == tree.buffer().size());
    CHECK(tree.access(5) == 11 && tree.depth(6) == 2 && tree.height(1) == 1 && tree.size(1) == 3);
    CHECK(tree.parent(6) == 5u && tree.first_child(1) == 2u && tree.next_sibling(1) == 4u);
    CHECK(!tree.parent(0) && !tree.first_child(2) && !tree.next_sibling(5));
    CHECK(tree.level_ancestor(6, 2) == 0u && !tree.level_ancestor(6, 3) && tree.nca(2, 3) == 1);
    CHECK(tree.decompress().parents == parents && tree.decompress(5).labels == Labels{11, 12});
    CHECK(tree.name_by_label(11) == "b" && tree.label_by_name("c") == 12u);
    CHECK(!tree.name_by_label(1) && !tree.label_by_name("d"));
    THROWS(TDAG_ERR_NODE_OUT_OF_RANGE, tree.depth(7));

    CHECK(tree.last_child(0) == 5u && tree.prev_sibling(4) == 1u && tree.child_by_label(0, 12) == 4u);
    CHECK(tree.is_leaf(4) && !tree.is_leaf(5) && tree.is_ancestor(1, 3) && !tree.is_ancestor(3, 1));
    CHECK(tree.distance(2, 6) == 4 && tree.postorder(1) == 2 && tree.node_at_postorder(2) == 1);
    CHECK(tree.label_histogram() == decltype(tree.label_histogram()){{10, 1}, {11, 2}, {12, 4}});
    tdag::ChildIndex index = tree.child_index();
    CHECK(index.child_count(0) == 3 && index.child_rank(5) == 2 && index.child(0, 1) == 4u && !index.child(0, 3));
}

void batches(const tdag::Tree &tree) {
    const Nodes xs{0, 1, 6};
    CHECK(tree.access_batch(xs) == Labels{10, 11, 12});
    CHECK(tree.depth_batch(xs) == Nodes{0, 1, 2});
    CHECK(tree.height_batch(xs) == Nodes{2, 1, 0});
    CHECK(tree.size_batch(xs) == Nodes{7, 3, 1});
    CHECK(tree.parent_batch(xs) == Nodes{NONE, 0, 5});
    CHECK(tree.first_child_batch(xs) == Nodes{1, 2, NONE});
    CHECK(tree.next_sibling_batch(xs) == Nodes{NONE, 4, NONE});
    CHECK(tree.level_ancestor_batch(xs, {1, 0, 1}) == Nodes{NONE, 1, 5});
    CHECK(tree.nca_batch(xs, {3, 3, 3}) == Nodes{0, 1, 0});
    CHECK(tree.depth_batch({}).empty());
    THROWS(TDAG_ERR_INVALID_ARGUMENT, tree.nca_batch(xs, {0}));
}

// Each handle and range here outlives the Tree object that made it.
void walks() {
    CHECK(collect(sample().children(0)) == Nodes{1, 4, 5});
    CHECK(collect(sample().children(4)).empty());
    Nodes visited;
    for (auto [node, label, depth] : sample().preorder(1)) visited.insert(visited.end(), {node, label, depth});
    CHECK(visited == Nodes{1, 11, 1, 2, 12, 2, 3, 12, 2});

    tdag::Cursor cursor = sample().cursor();
    CHECK(!cursor.parent() && cursor.first_child() && cursor.next_sibling() && cursor.node() == 4);
    cursor.seek(2);
    CHECK(cursor.next_preorder() && cursor.parent() && cursor.skip_subtree() && cursor.node() == 4);
    CHECK(cursor.label() == 12 && cursor.depth() == 1);

    Nodes matches;
    for (tdag::Node x : sample().select("//b/c")) matches.push_back(x);
    CHECK(matches == Nodes{2, 3, 6});
    CHECK(collect(sample().select("//d")).empty());
    CHECK(collect(sample().select_label(11)) == Nodes{1, 5});
    tdag::Selection leaves = sample().select_leaves();
    CHECK(leaves.count() == 4 && leaves.count_in(1) == 2 && leaves.contains(4) && !leaves.contains(5));
    CHECK(leaves.rank(5) == 3 && leaves.nth(2) == 4u && leaves.next(4) == 6u && leaves.prev(4) == 3u);
    CHECK(leaves.list(1, 2) == Nodes{3, 4} && leaves.list(3, SIZE_MAX) == Nodes{6} && leaves.list(9, 1).empty());

    tdag::Selection moved = std::move(leaves);
    CHECK(moved.count() == 4);
    THROWS(TDAG_ERR_NULL_POINTER, leaves.count());
}

void preorder_spans_its_chunks() {
    tdag::Builder builder;
    for (tdag::Label label = 0; label < 1000; label++) builder.open(label);
    builder.push(Nodes(1000, TDAG_EVENT_CLOSE));
    tdag::Node next = 5;
    for (tdag::Visit at : builder.finish().preorder(5)) {
        CHECK(at.node == next && at.label == next && at.depth == next);
        next++;
    }
    CHECK(next == 1000);
}

void building() {
    Nodes preorder;
    CHECK(tdag::Tree::from_parents({1, NONE}, {}, {}, &preorder).access(1) == 0 && preorder == Nodes{1, 0});
    THROWS(TDAG_ERR_INVALID_ARGUMENT, tdag::Tree::from_parents(parents, {1}));
    tdag::Error stray = error_of([] { tdag::Tree::from_parents({NONE, 9, 0}); });
    CHECK(stray.status() == TDAG_ERR_PARENT_OUT_OF_RANGE && stray.position() == 1u);
    CHECK(std::string_view(stray.what()).find("entry 1") != std::string_view::npos);

    tdag::Builder builder;
    builder.open_named("root");
    builder.push({});
    builder.open(77);
    builder.close();
    builder.push({builder.intern("leaf"), TDAG_EVENT_CLOSE, TDAG_EVENT_CLOSE});
    CHECK(error_of([&] { builder.close(); }).position() == 6u);
    tdag::Tree tree = builder.finish();
    CHECK(tree.access(1) == 77 && tree.name_by_label(tree.access(2)) == "leaf");
}

void files(const tdag::Tree &tree) {
    const std::string path = "wrapper.scratch";
    tree.save(path);
    CHECK(tdag::Tree::open(path).buffer() == tree.buffer());
    tdag::Tree copy = tdag::Tree::from_buffer(std::string(tree.buffer()));
    CHECK(copy.buffer() == tree.buffer());
    CHECK(tdag::Tree::from_buffer(tree.buffer(), 0).buffer().data() == tree.buffer().data());
    THROWS(TDAG_ERR_INVALID_ARGUMENT, tdag::Tree::open(path + '\0' + "x"));

    tdag::Tree document = tdag::Tree::read_document("<a><b>text</b></a>", TDAG_DOCUMENT_XML, TDAG_READ_VALUES);
    CHECK(document.write_document(1).find("<b>text</b>") != std::string::npos);
    THROWS(TDAG_ERR_NODE_OUT_OF_RANGE, document.write_document(9));
    document.write_document_file(path);
    CHECK(tdag::Tree::read_document_file(path).node_count() == 2);

    std::remove(path.c_str());
    tdag::Error missing = error_of([&] { tdag::Tree::open(path); });
    CHECK(missing.status() == TDAG_ERR_IO && missing.os_error() == ENOENT && !missing.position());
}

}  // namespace

int main() {
    queries(sample());
    batches(sample());
    walks();
    preorder_spans_its_chunks();
    building();
    files(sample());
}
