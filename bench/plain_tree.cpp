#include "plain_tree.hpp"

#include <fstream>

#include "measure.hpp"

template <class T> static std::vector<T> read_array(const std::string &path) {
    std::ifstream file(path, std::ios::binary | std::ios::ate);
    require(bool(file), path + " can be opened");
    std::vector<T> values(size_t(file.tellg()) / sizeof(T));
    file.seekg(0).read(reinterpret_cast<char *>(values.data()), values.size() * sizeof(T));
    require(bool(file), path + " can be read");
    return values;
}

PlainTree PlainTree::read(const std::string &stem) {
    return {read_array<uint64_t>(stem + ".parents"), read_array<uint32_t>(stem + ".labels")};
}

PlainTree::PlainTree(std::vector<uint64_t> preorder_parents, std::vector<uint32_t> preorder_labels)
    : parent_array(std::move(preorder_parents)), labels(std::move(preorder_labels)), parents(count()), depths(count()),
      sizes(count(), 1), heights(count()), jumps(count()) {
    require(count() > 1 && count() == parent_array.size(), "the tree has a parent and a label for each node");
    for (size_t x = 1; x < count(); x++) {
        if (parent_array[x] >= x) require(false, "the tree is in preorder");
        uint32_t above = parents[x] = parent_array[x], jump = jumps[above];
        depths[x] = depths[above] + 1;
        jumps[x] = depths[above] - depths[jump] == depths[jump] - depths[jumps[jump]] ? jumps[jump] : above;
    }
    for (size_t x = count() - 1; x > 0; x--) {
        sizes[parents[x]] += sizes[x];
        heights[parents[x]] = std::max(heights[parents[x]], heights[x] + 1);
    }
}

std::vector<uint64_t> PlainTree::events() const {
    std::vector<uint64_t> tour(2 * count(), TDAG_EVENT_CLOSE);
    for (size_t x = 0; x < count(); x++) tour[2 * x - depths[x]] = labels[x];
    return tour;
}
