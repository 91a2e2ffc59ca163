#include "compressed_tree.hpp"

#include <stdexcept>

#include "measure.hpp"

void check(tdag_status status) {
    if (status != TDAG_OK) throw std::runtime_error(tdag_status_message(status));
}

template <class Make, class... Arguments> void CompressedTree::take(Make make, Arguments... arguments) {
    tdag_tree *tree = nullptr;
    tdag_error error;
    if (make(arguments..., &tree, &error) != TDAG_OK) throw std::runtime_error(error.message);
    tree_.reset(tree);
}

CompressedTree::CompressedTree(const PlainTree &plain, uint32_t merge_order, uint32_t threads, uint32_t tuning) {
    auto options = own(tdag_options_free, tdag_options_new);
    check(tdag_options_set_merge_order(options.get(), merge_order));
    check(tdag_options_set_threads(options.get(), threads));
    if (tuning != TDAG_TUNE_BALANCED) check(tdag_options_set_tuning(options.get(), tuning));
    take(tdag_build_from_parent_array, plain.parent_array.data(), plain.labels.data(), plain.count(), options.get(),
         nullptr);
}

CompressedTree::CompressedTree(tdag_builder *builder) { take(tdag_builder_finish, builder); }

CompressedTree::CompressedTree(std::string_view xml) {
    take(tdag_read_document, xml.data(), xml.size(), TDAG_DOCUMENT_XML, 0, nullptr);
}

std::string_view CompressedTree::buffer() const {
    const uint8_t *data = nullptr;
    size_t length = 0;
    check(tdag_buffer(get(), &data, &length));
    return {reinterpret_cast<const char *>(data), length};
}

uint64_t CompressedTree::count() const {
    uint64_t nodes = 0;
    check(tdag_node_count(get(), &nodes));
    return nodes;
}

double CompressedTree::bits_per_node() const {
    // malloc counts the few chunks that it caches as in use, so a single handle could seem to cost nothing.
    constexpr size_t HANDLES = 256;
    std::string_view bytes = buffer();
    std::vector<CompressedTree> handles;
    handles.reserve(HANDLES);
    size_t before = heap_bytes();
    while (handles.size() < HANDLES) {
        CompressedTree &opened = handles.emplace_back(CompressedTree());
        opened.take(tdag_from_buffer, reinterpret_cast<const uint8_t *>(bytes.data()), bytes.size(), TDAG_OPEN_TRUSTED);
        for (uint64_t x = 0; x < count(); x += count() / 100 + 1) {
            opened.access(x);
            opened.height(x);
            opened.nca(x, x / 2);
        }
    }
    return 8.0 * (bytes.size() + (std::max(heap_bytes(), before) - before) / HANDLES) / count();
}

double CompressedTree::time_round_trip(const PlainTree &plain) const {
    // Filled, so that their page faults come before the clock starts.
    std::vector<uint64_t> parents(plain.count(), 1);
    std::vector<uint32_t> labels(plain.count(), 1);
    size_t written = 0;
    double time =
        nanoseconds([&] { check(tdag_decompress(get(), 0, parents.data(), labels.data(), labels.size(), &written)); });
    require(parents == plain.parent_array && labels == plain.labels, "the tree decompresses to its input");
    return time;
}
