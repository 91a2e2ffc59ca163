// tdag for C++17: a thin wrapper over tdag.h, which documents each call.
// SPDX-License-Identifier: MIT OR Apache-2.0
//
// Handles free themselves, "no such node" is std::nullopt, and a failure throws tdag::Error. Copies
// of a Tree share it, as do its cursors, selections and ranges, so none of them can dangle.
#ifndef TDAG_HPP
#define TDAG_HPP

#include <cstddef>
#include <cstdint>
#include <iterator>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <variant>
#include <vector>

#include "tdag.h"

namespace tdag {

using Node = tdag_node;
using Label = tdag_label;
using Visit = tdag_visit;

class Error : public std::runtime_error {
public:
    explicit Error(tdag_status status) : runtime_error(tdag_status_message(status)), status_(status) {}
    explicit Error(const tdag_error &error)
        : runtime_error(error.message), status_(error.status), os_error_(error.os_error) {
        if (error.position != TDAG_NO_POSITION) position_ = error.position;
    }

    tdag_status status() const noexcept { return status_; }
    int os_error() const noexcept { return os_error_; }
    std::optional<std::uint64_t> position() const noexcept { return position_; }

private:
    tdag_status status_;
    int os_error_ = 0;
    std::optional<std::uint64_t> position_;
};

namespace detail {

inline void check(tdag_status status) {
    if (status != TDAG_OK) throw Error(status);
}

// Calls a function whose last parameter is its output.
template <class Out = std::uint64_t, class Function, class... Arguments>
Out ask(Function function, Arguments... arguments) {
    Out out{};
    check(function(arguments..., &out));
    return out;
}

template <class Function, class... Arguments>
std::optional<Node> ask_node(Function function, Arguments... arguments) {
    Node node = ask(function, arguments...);
    return node == TDAG_NO_NODE ? std::nullopt : std::optional<Node>(node);
}

// Calls a function whose last parameter is a tdag_error.
template <class Function, class... Arguments>
void report(Function function, Arguments... arguments) {
    tdag_error error;
    if (function(arguments..., &error) != TDAG_OK) throw Error(error);
}

// Calls a function that ends in a new handle and a tdag_error.
template <class Handle, class Function, class... Arguments>
Handle *make(Function function, Arguments... arguments) {
    Handle *handle;
    report(function, arguments..., &handle);
    return handle;
}

inline const char *c_path(const std::string &path) {
    if (path.find('\0') != std::string::npos) throw Error(TDAG_ERR_INVALID_ARGUMENT);
    return path.c_str();
}

struct Free {
    void operator()(tdag_options *options) const noexcept { tdag_options_free(options); }
    void operator()(tdag_builder *builder) const noexcept { tdag_builder_free(builder); }
    void operator()(tdag_cursor *cursor) const noexcept { tdag_cursor_free(cursor); }
    void operator()(tdag_selection *selection) const noexcept { tdag_selection_free(selection); }
    void operator()(tdag_child_index *index) const noexcept { tdag_child_index_free(index); }
    void operator()(tdag_reader *reader) const noexcept { tdag_reader_free(reader); }
    void operator()(tdag_query *query) const noexcept { tdag_query_free(query); }
    void operator()(tdag_scope *scope) const noexcept { tdag_scope_free(scope); }
    void operator()(tdag_result *result) const noexcept { tdag_result_free(result); }
};

using SharedTree = std::shared_ptr<const tdag_tree>;

// A handle, and the tree that it needs if it needs one.
template <class Handle>
class Owner {
public:
    // The C handle, still owned by this object.
    Handle *get() noexcept { return handle_.get(); }
    const Handle *get() const noexcept { return handle_.get(); }

protected:
    explicit Owner(Handle *handle, SharedTree tree = nullptr) noexcept : tree_(std::move(tree)), handle_(handle) {}

private:
    SharedTree tree_;
    std::unique_ptr<Handle, Free> handle_;
};

// Goes from node to node by a C function, and ends at TDAG_NO_NODE.
template <class Handle, tdag_status (*next)(const Handle *, Node, Node *)>
class NodeIterator {
public:
    using iterator_category = std::input_iterator_tag;
    using value_type = Node;
    using difference_type = std::ptrdiff_t;
    using pointer = const Node *;
    using reference = Node;

    NodeIterator() = default;
    NodeIterator(const Handle *handle, Node node) noexcept : handle_(handle), node_(node) {}

    Node operator*() const noexcept { return node_; }
    NodeIterator &operator++() {
        node_ = ask(next, handle_, node_);
        return *this;
    }
    NodeIterator operator++(int) {
        NodeIterator before = *this;
        ++*this;
        return before;
    }
    bool operator==(const NodeIterator &other) const noexcept { return node_ == other.node_; }
    bool operator!=(const NodeIterator &other) const noexcept { return node_ != other.node_; }

private:
    const Handle *handle_ = nullptr;
    Node node_ = TDAG_NO_NODE;
};

}  // namespace detail

class Options : public detail::Owner<tdag_options> {
public:
    Options() : Owner(detail::ask<tdag_options *>(tdag_options_new)) {}

    void set_merge_order(std::uint32_t order) { detail::check(tdag_options_set_merge_order(get(), order)); }
    void set_tuning(std::uint32_t tuning) { detail::check(tdag_options_set_tuning(get(), tuning)); }
    void set_threads(std::uint32_t threads) { detail::check(tdag_options_set_threads(get(), threads)); }
    void set_name(Label label, std::string_view name) {
        detail::check(tdag_options_set_name(get(), label, name.data(), name.size()));
    }
};

// Each move returns false, and stays, if there is no such node.
class Cursor : public detail::Owner<tdag_cursor> {
public:
    Node node() const { return visit().node; }
    Label label() const { return visit().label; }
    std::uint64_t depth() const { return visit().depth; }
    Visit visit() const { return detail::ask<Visit>(tdag_cursor_visit, get()); }

    void seek(Node x) { detail::check(tdag_cursor_seek(get(), x)); }
    bool parent() { return move(tdag_cursor_parent); }
    bool first_child() { return move(tdag_cursor_first_child); }
    bool next_sibling() { return move(tdag_cursor_next_sibling); }
    bool next_preorder() { return move(tdag_cursor_next_preorder); }
    bool skip_subtree() { return move(tdag_cursor_skip_subtree); }
    std::size_t advance(Label *labels, std::uint64_t *depths, std::size_t capacity) {
        return detail::ask<std::size_t>(tdag_cursor_advance, get(), labels, depths, capacity);
    }

private:
    friend class Tree;
    using Owner::Owner;

    template <class Step> bool move(Step step) { return detail::ask<Visit>(step, get()).node != TDAG_NO_NODE; }
};

// A range over the children of a node.
class Children {
public:
    using iterator = detail::NodeIterator<tdag_tree, tdag_next_sibling>;
    iterator begin() const noexcept { return {tree_.get(), first_}; }
    iterator end() const noexcept { return {}; }

private:
    friend class Tree;
    Children(detail::SharedTree tree, Node first) noexcept : tree_(std::move(tree)), first_(first) {}

    detail::SharedTree tree_;
    Node first_;
};

// One pass over a subtree in preorder. Its iterators are input iterators, and share its place.
class Preorder {
public:
    class iterator {
    public:
        using iterator_category = std::input_iterator_tag;
        using value_type = Visit;
        using difference_type = std::ptrdiff_t;
        using pointer = const Visit *;
        using reference = Visit;

        iterator() = default;

        Visit operator*() const noexcept { return visit_; }
        const Visit *operator->() const noexcept { return &visit_; }
        iterator &operator++() {
            range_->step();
            return *this = iterator(range_);
        }
        iterator operator++(int) {
            iterator before = *this;
            ++*this;
            return before;
        }
        bool operator==(const iterator &other) const noexcept { return visit_.node == other.visit_.node; }
        bool operator!=(const iterator &other) const noexcept { return visit_.node != other.visit_.node; }

    private:
        friend class Preorder;
        explicit iterator(Preorder *range) noexcept : range_(range) {
            if (range->left_ > 0) visit_ = {range->node_, range->labels_[range->at_], range->depths_[range->at_]};
        }

        Preorder *range_ = nullptr;
        Visit visit_{TDAG_NO_NODE, 0, 0};
    };

    iterator begin() noexcept { return iterator(this); }
    iterator end() noexcept { return {}; }

private:
    friend class Tree;
    Preorder(Cursor cursor, std::uint64_t size) : cursor_(std::move(cursor)), node_(cursor_.node()), left_(size) {
        labels_[0] = cursor_.label();
        depths_[0] = cursor_.depth();
    }

    void step() {
        node_++;
        if (--left_ == 0 || ++at_ < filled_) return;
        at_ = 0;
        filled_ = cursor_.advance(labels_, depths_, left_ < chunk ? static_cast<std::size_t>(left_) : chunk);
        // Only a damaged, trusted tree ends before its size says.
        if (filled_ == 0) left_ = 0;
    }

    // Nodes fetched by one call: enough to hide the call's cost, and few enough for the stack.
    static constexpr std::size_t chunk = 128;

    Cursor cursor_;
    Node node_;
    std::uint64_t left_;
    std::size_t at_ = 0, filled_ = 1;
    Label labels_[chunk];
    std::uint64_t depths_[chunk];
};

// Also a range over its matches, in preorder.
class Selection : public detail::Owner<tdag_selection> {
public:
    std::uint64_t count() const { return detail::ask(tdag_selection_count, get()); }
    std::uint64_t count_in(Node x) const { return detail::ask(tdag_selection_count_in, get(), x); }
    bool contains(Node x) const { return detail::ask<std::uint8_t>(tdag_selection_contains, get(), x) != 0; }
    std::uint64_t rank(Node x) const { return detail::ask(tdag_selection_rank, get(), x); }
    std::optional<Node> nth(std::uint64_t rank) const { return detail::ask_node(tdag_selection_nth, get(), rank); }
    std::optional<Node> next(Node x) const { return detail::ask_node(tdag_selection_next, get(), x); }
    std::optional<Node> prev(Node x) const { return detail::ask_node(tdag_selection_prev, get(), x); }
    std::vector<Node> list(std::uint64_t first_rank, std::size_t most) const {
        std::uint64_t left = first_rank < count() ? count() - first_rank : 0;
        std::vector<Node> nodes(left < most ? static_cast<std::size_t>(left) : most);
        nodes.resize(detail::ask<std::size_t>(tdag_selection_list, get(), first_rank, nodes.data(), nodes.size()));
        return nodes;
    }

    using iterator = detail::NodeIterator<tdag_selection, tdag_selection_next>;
    iterator begin() const { return {get(), nth(0).value_or(TDAG_NO_NODE)}; }
    iterator end() const noexcept { return {}; }

private:
    friend class Tree;
    using Owner::Owner;
};

class ChildIndex : public detail::Owner<tdag_child_index> {
public:
    std::uint64_t child_count(Node x) const { return detail::ask(tdag_child_count, get(), x); }
    std::uint64_t child_rank(Node x) const { return detail::ask(tdag_child_rank, get(), x); }
    std::optional<Node> child(Node x, std::uint64_t rank) const { return detail::ask_node(tdag_child, get(), x, rank); }

private:
    friend class Tree;
    using Owner::Owner;
};

// A tree as the arrays that Tree::from_parents takes.
struct Arrays {
    std::vector<std::uint64_t> parents;
    std::vector<Label> labels;
};

// What a query answers: nodes, or XPath's string, number or boolean.
using Result = std::variant<std::vector<Node>, std::string, double, bool>;

namespace detail {

// Calls a function that ends in a new tdag_result and a tdag_error.
template <class Function, class... Arguments>
Result answer(Function function, Arguments... arguments) {
    std::unique_ptr<tdag_result, Free> owner(make<tdag_result>(function, arguments...));
    const tdag_result *result = owner.get();
    const Node *nodes = nullptr;
    const char *text = nullptr;
    std::size_t length = 0;
    switch (ask<std::uint32_t>(tdag_result_type, result)) {
    case TDAG_RESULT_NUMBER:
        return ask<double>(tdag_result_number, result);
    case TDAG_RESULT_BOOLEAN:
        return ask<std::uint8_t>(tdag_result_boolean, result) != 0;
    case TDAG_RESULT_STRING:
        check(tdag_result_string(result, &text, &length));
        return std::string(text, length);
    default:
        check(tdag_result_nodes(result, &nodes, &length));
        return std::vector<Node>(nodes, nodes + length);
    }
}

}  // namespace detail

class Tree {
public:
    // Takes over a handle made by the C API.
    explicit Tree(tdag_tree *handle) : tree_(handle, tdag_free) {}
    // The C handle, still owned by this object.
    const tdag_tree *get() const noexcept { return tree_.get(); }

    // `labels` is empty or as long as `parents`. `preorder`, unless null, receives each entry's node.
    static Tree from_parents(const std::vector<std::uint64_t> &parents, const std::vector<Label> &labels = {},
                             const Options &options = {}, std::vector<Node> *preorder = nullptr) {
        if (!labels.empty() && labels.size() != parents.size()) throw Error(TDAG_ERR_INVALID_ARGUMENT);
        if (preorder) preorder->resize(parents.size());
        return make(tdag_build_from_parent_array, parents.data(), labels.empty() ? nullptr : labels.data(),
                    parents.size(), options.get(), preorder ? preorder->data() : nullptr);
    }
    // Copies the bytes. Without TDAG_OPEN_COPY in `flags` it borrows them, and they must outlive the tree.
    static Tree from_buffer(std::string_view bytes, std::uint32_t flags = TDAG_OPEN_COPY) {
        return make(tdag_from_buffer, reinterpret_cast<const std::uint8_t *>(bytes.data()), bytes.size(), flags);
    }
    static Tree open(const std::string &path, std::uint32_t flags = 0) {
        return make(tdag_open, detail::c_path(path), flags);
    }
    static Tree read_document(std::string_view text, std::uint32_t format = TDAG_DOCUMENT_AUTO, std::uint32_t flags = 0,
                              const Options &options = {}) {
        return make(tdag_read_document, text.data(), text.size(), format, flags, options.get());
    }
    static Tree read_document_file(const std::string &path, std::uint32_t format = TDAG_DOCUMENT_AUTO,
                                   std::uint32_t flags = 0, const Options &options = {}) {
        return make(tdag_read_document_file, detail::c_path(path), format, flags, options.get());
    }

    // Valid as long as the tree.
    std::string_view buffer() const {
        const std::uint8_t *data = nullptr;
        auto length = detail::ask<std::size_t>(tdag_buffer, get(), &data);
        return {reinterpret_cast<const char *>(data), length};
    }
    void save(const std::string &path) const { detail::report(tdag_save, get(), detail::c_path(path)); }
    std::string write_document(Node x = 0, std::uint32_t format = TDAG_DOCUMENT_AUTO) const {
        std::size_t length = 0;
        tdag_error error;
        tdag_status status = tdag_write_document(get(), x, format, nullptr, 0, &length, &error);
        if (status != TDAG_OK && status != TDAG_ERR_CAPACITY) throw Error(error);
        std::string text(length, '\0');
        detail::report(tdag_write_document, get(), x, format, text.data(), text.size(), &length);
        return text;
    }
    void write_document_file(const std::string &path, Node x = 0, std::uint32_t format = TDAG_DOCUMENT_AUTO) const {
        detail::report(tdag_write_document_file, get(), x, format, detail::c_path(path));
    }
    void write_files(const std::string &folder, Node x = 0, std::uint32_t flags = 0) const {
        detail::report(tdag_write_files, get(), x, detail::c_path(folder), flags);
    }

    std::uint64_t node_count() const { return detail::ask(tdag_node_count, get()); }
    tdag_stats stats() const { return detail::ask<tdag_stats>(tdag_get_stats, get()); }
    // Valid as long as the tree.
    std::optional<std::string_view> name_by_label(Label label) const {
        const char *name;
        std::size_t length;
        if (!named(tdag_name_by_label(get(), label, &name, &length))) return std::nullopt;
        return std::string_view(name, length);
    }
    std::optional<Label> label_by_name(std::string_view name) const {
        Label label;
        if (!named(tdag_label_by_name(get(), name.data(), name.size(), &label))) return std::nullopt;
        return label;
    }

    // A TDAG_KIND_* value.
    std::uint32_t kind(Node x) const { return detail::ask<std::uint32_t>(tdag_kind, get(), x); }
    std::optional<std::string> name(Node x) const { return copy(tdag_name, x, TDAG_ERR_NO_SUCH_NAME); }
    std::optional<std::string> value(Node x) const { return copy(tdag_value, x, TDAG_ERR_NO_VALUE); }
    std::optional<Node> file(Node x) const { return detail::ask_node(tdag_file, get(), x); }
    std::optional<Node> find_file(std::string_view path) const {
        return detail::ask_node(tdag_find_file, get(), path.data(), path.size());
    }
    Result evaluate(std::string_view query, Node context = 0) const {
        return detail::answer(tdag_evaluate, get(), context, query.data(), query.size());
    }

    Label access(Node x) const { return detail::ask<Label>(tdag_access, get(), x); }
    std::uint64_t depth(Node x) const { return detail::ask(tdag_depth, get(), x); }
    std::uint64_t height(Node x) const { return detail::ask(tdag_height, get(), x); }
    std::uint64_t size(Node x) const { return detail::ask(tdag_size, get(), x); }
    std::optional<Node> parent(Node x) const { return detail::ask_node(tdag_parent, get(), x); }
    std::optional<Node> first_child(Node x) const { return detail::ask_node(tdag_first_child, get(), x); }
    std::optional<Node> next_sibling(Node x) const { return detail::ask_node(tdag_next_sibling, get(), x); }
    std::optional<Node> level_ancestor(Node x, std::uint64_t distance) const {
        return detail::ask_node(tdag_level_ancestor, get(), x, distance);
    }
    Node nca(Node x, Node y) const { return detail::ask(tdag_nca, get(), x, y); }
    Arrays decompress(Node x = 0) const {
        auto count = static_cast<std::size_t>(size(x));
        Arrays out{std::vector<std::uint64_t>(count), std::vector<Label>(count)};
        detail::check(tdag_decompress(get(), x, out.parents.data(), out.labels.data(), count, &count));
        return out;
    }

    // Batches keep TDAG_NO_NODE in their answers.
    using Nodes = std::vector<Node>;
    std::vector<Label> access_batch(const Nodes &xs) const { return batch<Label>(tdag_access_batch, xs); }
    std::vector<std::uint64_t> depth_batch(const Nodes &xs) const { return batch(tdag_depth_batch, xs); }
    std::vector<std::uint64_t> height_batch(const Nodes &xs) const { return batch(tdag_height_batch, xs); }
    std::vector<std::uint64_t> size_batch(const Nodes &xs) const { return batch(tdag_size_batch, xs); }
    Nodes parent_batch(const Nodes &xs) const { return batch(tdag_parent_batch, xs); }
    Nodes first_child_batch(const Nodes &xs) const { return batch(tdag_first_child_batch, xs); }
    Nodes next_sibling_batch(const Nodes &xs) const { return batch(tdag_next_sibling_batch, xs); }
    Nodes level_ancestor_batch(const Nodes &xs, const std::vector<std::uint64_t> &distances) const {
        return batch(tdag_level_ancestor_batch, xs, distances);
    }
    Nodes nca_batch(const Nodes &xs, const Nodes &ys) const { return batch(tdag_nca_batch, xs, ys); }

    std::optional<Node> last_child(Node x) const { return detail::ask_node(tdag_last_child, get(), x); }
    std::optional<Node> prev_sibling(Node x) const { return detail::ask_node(tdag_prev_sibling, get(), x); }
    std::optional<Node> child_by_label(Node x, Label label) const {
        return detail::ask_node(tdag_child_by_label, get(), x, label);
    }
    std::optional<Node> find_sorted_path(Node x, const std::vector<Label> &labels) const {
        return detail::ask_node(tdag_find_sorted_path, get(), x, labels.data(), labels.size());
    }
    bool is_leaf(Node x) const { return detail::ask<std::uint8_t>(tdag_is_leaf, get(), x) != 0; }
    bool is_ancestor(Node ancestor, Node x) const {
        return detail::ask<std::uint8_t>(tdag_is_ancestor, get(), ancestor, x) != 0;
    }
    std::uint64_t distance(Node x, Node y) const { return detail::ask(tdag_distance, get(), x, y); }
    std::uint64_t postorder(Node x) const { return detail::ask(tdag_postorder, get(), x); }
    Node node_at_postorder(std::uint64_t number) const { return detail::ask(tdag_node_at_postorder, get(), number); }
    std::vector<std::pair<Label, std::uint64_t>> label_histogram() const {
        std::size_t count = 0;
        tdag_status status = tdag_label_histogram(get(), nullptr, nullptr, 0, &count);
        if (status != TDAG_ERR_CAPACITY) detail::check(status);
        std::vector<Label> labels(count);
        std::vector<std::uint64_t> counts(count);
        detail::check(tdag_label_histogram(get(), labels.data(), counts.data(), count, &count));
        std::vector<std::pair<Label, std::uint64_t>> histogram;
        for (std::size_t i = 0; i < count; i++) histogram.emplace_back(labels[i], counts[i]);
        return histogram;
    }

    Children children(Node x) const { return {tree_, first_child(x).value_or(TDAG_NO_NODE)}; }
    Preorder preorder(Node x = 0) const { return {cursor(x), size(x)}; }
    Cursor cursor(Node x = 0) const { return Cursor(detail::ask<tdag_cursor *>(tdag_cursor_new, get(), x), tree_); }
    ChildIndex child_index() const {
        return ChildIndex(detail::ask<tdag_child_index *>(tdag_child_index_new, get()), tree_);
    }
    Selection select(std::string_view pattern) const {
        return Selection(detail::make<tdag_selection>(tdag_select, get(), pattern.data(), pattern.size()), tree_);
    }
    Selection select_label(Label label) const {
        return Selection(detail::ask<tdag_selection *>(tdag_select_label, get(), label), tree_);
    }
    Selection select_leaves() const {
        return Selection(detail::ask<tdag_selection *>(tdag_select_leaves, get()), tree_);
    }

private:
    template <class Function, class... Arguments>
    static Tree make(Function function, Arguments... arguments) {
        return Tree(detail::make<tdag_tree>(function, arguments...));
    }

    template <class Function>
    std::optional<std::string> copy(Function function, Node x, tdag_status absent) const {
        char room[256];
        std::size_t length = 0;
        tdag_status status = function(get(), x, room, sizeof room, &length);
        if (status == TDAG_OK) return std::string(room, length);
        if (status == absent) return std::nullopt;
        if (status != TDAG_ERR_CAPACITY) throw Error(status);
        std::string text(length, '\0');
        detail::check(function(get(), x, text.data(), text.size(), &length));
        return text;
    }

    static bool named(tdag_status status) {
        if (status != TDAG_ERR_NO_SUCH_NAME) detail::check(status);
        return status == TDAG_OK;
    }

    template <class Out = std::uint64_t, class Function, class... More>
    std::vector<Out> batch(Function function, const Nodes &xs, const More &...more) const {
        if (((more.size() != xs.size()) || ...)) throw Error(TDAG_ERR_INVALID_ARGUMENT);
        std::vector<Out> out(xs.size());
        detail::check(function(get(), xs.data(), more.data()..., xs.size(), out.data()));
        return out;
    }

    detail::SharedTree tree_;
};

// A refused event throws, adds no node, and leaves the builder usable.
class Builder : public detail::Owner<tdag_builder> {
public:
    explicit Builder(const Options &options = {})
        : Owner(detail::ask<tdag_builder *>(tdag_builder_new, options.get())) {}

    void open(Label label) { push_one(label); }
    void open_named(std::string_view name) { push_one(intern(name)); }
    void value(std::string_view bytes) {
        tdag_status status = tdag_builder_value(get(), bytes.data(), bytes.size());
        // The next finish throws a refusal with its cause, and does nothing else.
        if (status != TDAG_OK && status != TDAG_ERR_INTERNAL) finish();
        detail::check(status);
    }
    void close() { push_one(TDAG_EVENT_CLOSE); }
    Label intern(std::string_view name) {
        return detail::ask<Label>(tdag_builder_intern, get(), name.data(), name.size());
    }
    // Each event is a label or TDAG_EVENT_CLOSE.
    void push(const std::vector<std::uint64_t> &events) {
        detail::report(tdag_builder_push, get(), events.data(), events.size());
    }
    Tree finish() { return Tree(detail::make<tdag_tree>(tdag_builder_finish, get())); }

private:
    // Unlike tdag_builder_open and tdag_builder_close, this gives a refusal's position at once.
    void push_one(std::uint64_t event) { detail::report(tdag_builder_push, get(), &event, std::size_t{1}); }
};

// Reads documents with an encoding, from several files or straight to a file, and keeps the warnings.
class Reader : public detail::Owner<tdag_reader> {
public:
    explicit Reader(std::uint32_t format = TDAG_DOCUMENT_AUTO, std::uint32_t flags = TDAG_READ_PACKED)
        : Owner(detail::ask<tdag_reader *>(tdag_reader_new, format, flags)) {}

    void set_encoding(std::string_view name) {
        detail::check(tdag_reader_set_encoding(get(), name.data(), name.size()));
    }
    Tree read(std::string_view text, const Options &options = {}) {
        return Tree(detail::make<tdag_tree>(tdag_reader_read, get(), text.data(), text.size(), options.get()));
    }
    Tree read_files(const std::vector<std::string> &paths, const Options &options = {}) {
        auto inputs = c_paths(paths);
        return Tree(detail::make<tdag_tree>(tdag_reader_read_files, get(), inputs.data(), paths.size(), options.get()));
    }
    void pack(const std::vector<std::string> &paths, const std::string &output, const Options &options = {}) {
        auto inputs = c_paths(paths);
        detail::report(tdag_reader_pack, get(), inputs.data(), paths.size(), options.get(), detail::c_path(output));
    }
    std::vector<std::string> warnings() const {
        std::vector<std::string> all(detail::ask<std::size_t>(tdag_reader_warning_count, get()));
        for (std::size_t i = 0; i < all.size(); i++) {
            const char *text = nullptr;
            auto length = detail::ask<std::size_t>(tdag_reader_warning, get(), i, &text);
            all[i].assign(text, length);
        }
        return all;
    }

private:
    static std::vector<const char *> c_paths(const std::vector<std::string> &paths) {
        std::vector<const char *> pointers;
        for (const std::string &path : paths) pointers.push_back(detail::c_path(path));
        return pointers;
    }
};

// The variables and the limits for runs of queries.
class Scope : public detail::Owner<tdag_scope> {
public:
    Scope() : Owner(detail::ask<tdag_scope *>(tdag_scope_new)) {}

    // The value is a string, a number, a bool, a vector of nodes, or nullptr for JSON's null.
    template <class Value>
    Scope &bind(std::string_view name, const Value &value) {
        auto with = [&](auto function, auto... parts) {
            detail::check(function(get(), name.data(), name.size(), parts...));
        };
        if constexpr (std::is_null_pointer_v<Value>) {
            with(tdag_scope_bind_null);
        } else if constexpr (std::is_same_v<Value, bool>) {
            with(tdag_scope_bind_boolean, static_cast<std::uint8_t>(value));
        } else if constexpr (std::is_integral_v<Value>) {
            auto integer = static_cast<std::int64_t>(value);
            if (std::is_unsigned_v<Value> && integer < 0) return bind(name, static_cast<double>(value));
            with(tdag_scope_bind_integer, integer);
        } else if constexpr (std::is_floating_point_v<Value>) {
            with(tdag_scope_bind_number, static_cast<double>(value));
        } else if constexpr (std::is_same_v<Value, std::vector<Node>>) {
            with(tdag_scope_bind_nodes, value.data(), value.size());
        } else {
            std::string_view text = value;
            with(tdag_scope_bind_string, text.data(), text.size());
        }
        return *this;
    }
    void set_work_limit(std::uint64_t steps) { detail::check(tdag_scope_set_work_limit(get(), steps)); }
    void set_node_limit(std::uint64_t count) { detail::check(tdag_scope_set_node_limit(get(), count)); }
};

// Compiled once, it runs on any number of trees, from any number of threads.
class Query : public detail::Owner<tdag_query> {
public:
    // `language` is a TDAG_LANGUAGE_* value.
    Query(std::string_view text, std::uint32_t language)
        : Owner(detail::make<tdag_query>(tdag_query_new, text.data(), text.size(), language)) {}

    Result run(const Tree &tree, const Scope &scope = {}, Node context = 0) const {
        return detail::answer(tdag_query_run, get(), tree.get(), context, scope.get());
    }
    std::uint64_t count(const Tree &tree, const Scope &scope = {}, Node context = 0) const {
        std::uint64_t count = 0;
        detail::report(tdag_query_count, get(), tree.get(), context, scope.get(), &count);
        return count;
    }
};

}  // namespace tdag

#endif  // TDAG_HPP
