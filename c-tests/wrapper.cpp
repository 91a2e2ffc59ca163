// Every member of tdag.hpp reaches the right C function. The C suites test the answers in depth.
#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <fstream>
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
    options.set_tuning(TDAG_TUNE_FAST);
    THROWS(TDAG_ERR_UNKNOWN_OPTION, options.set_tuning(9));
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
    CHECK(tree.find_sorted_path(5, {12}) == 6u && !tree.find_sorted_path(5, {12, 12}));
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

void ranges_suit_the_standard_algorithms() {
    tdag::Tree tree = sample();
    auto is_c = [](tdag::Visit at) { return at.label == 12; };
    tdag::Preorder all = tree.preorder(), searched = tree.preorder(), copied = tree.preorder(5);
    CHECK(std::count_if(all.begin(), all.end(), is_c) == 4 && all.begin() == all.end());
    auto found = std::find_if(searched.begin(), searched.end(), is_c);
    CHECK(found->node == 2 && (*found++).node == 2 && std::next(found)->node == 4);
    CHECK(std::vector<tdag::Visit>(copied.begin(), copied.end()).size() == 2);
#if __cplusplus >= 202002L
    static_assert(std::ranges::input_range<tdag::Preorder> && std::ranges::input_range<tdag::Children> &&
                  std::ranges::input_range<tdag::Selection>);
#endif
}

void values() {
    const std::string lengthy(1000, 'x');
    tdag::Tree tree = tdag::Reader().read("{\"k\": [1.50, \"" + lengthy + "\"]}");
    CHECK(tree.kind(2) == TDAG_KIND_ARRAY && tree.name(1) == "k" && !tree.name(0) && !tree.value(0));
    CHECK(tree.value(3) == "1.50" && tree.value(4) == lengthy);
    THROWS(TDAG_ERR_NODE_OUT_OF_RANGE, tree.value(5));

    tdag::Builder builder;
    CHECK(error_of([&] { builder.value("no node is open"); }).status() != TDAG_OK);
    builder.open_named("token");
    builder.value("print");
    builder.close();
    CHECK(builder.finish().value(0) == "print");
}

void paths() {
    using tdag::Result;
    tdag::Tree xml = tdag::Reader().read("<shop><book>4</book><book>12</book></shop>");
    CHECK(xml.evaluate("book[. > 5]", 1) == Result(Nodes{4}) && xml.evaluate("sum(//book)") == Result(16.0));
    CHECK(xml.evaluate("name(/*)") == Result(std::string("shop")) && xml.evaluate("//book = 5") == Result(false));
    CHECK(error_of([&] { xml.evaluate("//book]"); }).position() == 6u);

    tdag::Query books("$books[. > 0]", TDAG_LANGUAGE_XPATH);
    tdag::Scope scope;
    scope.bind("books", Nodes{4, 2}).set_node_limit(1);
    CHECK(books.run(xml, scope) == Result(Nodes{2}) && books.count(xml, scope) == 2);
    scope.set_work_limit(1);
    THROWS(TDAG_ERR_WORK_LIMIT, books.count(xml, scope));

    tdag::Tree json = tdag::Reader().read(R"(["a'b", 1.5, 7, true, null])");
    const tdag::Query equal("$[?@ == $v]", TDAG_LANGUAGE_JSONPATH);
    auto find = [&](const auto &value) { return std::get<Nodes>(equal.run(json, tdag::Scope().bind("v", value))); };
    CHECK(find("a'b") == Nodes{1} && find(std::string("a'b")) == Nodes{1} && find(1.5) == Nodes{2});
    CHECK(find(7) == Nodes{3} && find(7u) == Nodes{3} && find(true) == Nodes{4} && find(nullptr) == Nodes{5});
    THROWS(TDAG_ERR_QUERY_SYNTAX, equal.run(json));
}

void packing() {
    tdag::Reader reader;
    reader.set_encoding("latin1");
    CHECK(reader.read("[\"\xe9\",]").value(1) == "\xc3\xa9");
    CHECK(reader.warnings().size() == 1 && reader.warnings()[0].find("comma") != std::string::npos);

    const std::string folder = "wrapper.folder", a = folder + "/a.json", b = folder + "/b.json";
    std::filesystem::remove_all(folder);
    std::filesystem::create_directory(folder);
    std::ofstream(a) << "[1]";
    std::ofstream(b) << "[2]";
    reader.pack({folder}, folder + "/all.tdag");
    tdag::Tree tree = reader.read_files({b, a});
    CHECK(tdag::Tree::open(folder + "/all.tdag").buffer() == tree.buffer());
    CHECK(tree.file(6) == 4u && !tree.file(0) && tree.find_file("b.json") == 4u && !tree.find_file("c.json"));
    std::filesystem::remove(b);
    tree.write_files(folder, 4);
    CHECK(reader.read_files({b}).value(1) == "2");
    std::filesystem::remove_all(folder);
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
    ranges_suit_the_standard_algorithms();
    values();
    paths();
    packing();
    building();
    files(sample());
}
