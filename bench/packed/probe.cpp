// What packing.py cannot measure from outside a process.
//   probe packed FILE     prints the nanoseconds of a random value, of a sorted key and of a verified open
//   probe parsed FILE     prints the bytes of pugixml's tree, and the nanoseconds of a random value in it
//   probe records COUNT   writes records in which nothing repeats, and their length to standard error
#include <cinttypes>
#include <cstdio>
#include <cstring>
#include <pugixml.hpp>
#include <random>
#include <string_view>

#include "measure.hpp"
#include "tdag.h"

namespace {

constexpr size_t READS = 100000, KEYS = 1000000;
std::mt19937_64 rng(1);
std::vector<char> room(1 << 24);

bool is_blank(std::string_view text) { return text.find_first_not_of(" \t\r\n") == text.npos; }

template <class Work> double best_of(size_t steps, Work work) {
    return race("one side", steps, [&] { return work(), 0; })[0];
}

void packed(const char *path) {
    tdag_tree *tree = nullptr;
    double open = best_of(1, [&] {
        tdag_free(tree);
        require(tdag_open(path, 0, &tree, nullptr) == TDAG_OK, "the file opens");
    });
    uint64_t count = 0;
    size_t length = 0, read = 0;
    tdag_node_count(tree, &count);
    auto has_value = [&](tdag_node x) { return tdag_value(tree, x, room.data(), room.size(), &length) == TDAG_OK; };
    std::vector<tdag_node> nodes;
    while (nodes.size() < READS) {
        tdag_node x = rng() % count;
        if (has_value(x) && !is_blank({room.data(), length})) nodes.push_back(x);
    }
    double value = best_of(READS, [&] {
        for (tdag_node x : nodes) read += has_value(x);
    });
    require(read == PASSES * READS, "every value is read");
    std::vector<uint64_t> keys(KEYS);
    double sort = best_of(KEYS, [&] {
        std::generate(keys.begin(), keys.end(), std::ref(rng));
        std::sort(keys.begin(), keys.end());
    });
    std::printf("%f %f %f\n", value, sort, open);
    tdag_free(tree);
}

void parsed(const char *path) {
    size_t before = heap_bytes();
    pugi::xml_document document;
    require(document.load_file(path), "pugixml reads the document");
    size_t bytes = heap_bytes() - before;
    auto value_of = [](const pugi::xpath_node &x) { return x.attribute() ? x.attribute().value() : x.node().value(); };
    pugi::xpath_node_set texts = document.select_nodes("//text()"), attributes = document.select_nodes("//@*");
    std::vector<pugi::xpath_node> nodes;
    while (nodes.size() < READS) {
        size_t index = rng() % (texts.size() + attributes.size());
        pugi::xpath_node x = index < texts.size() ? texts[index] : attributes[index - texts.size()];
        if (!is_blank(value_of(x))) nodes.push_back(x);
    }
    double value = best_of(READS, [&] {
        for (const pugi::xpath_node &x : nodes) std::strcpy(room.data(), value_of(x));
    });
    std::printf("%zu %f\n", bytes, value);
}

void records(uint64_t count) {
    uint64_t bytes = 0;
    for (uint64_t id = 0; id < count; id++) {
        char name[24], note[40];
        for (char &letter : name) letter = char('a' + rng() % 26);
        for (char &letter : note) letter = rng() % 6 == 0 ? ' ' : char('a' + rng() % 26);
        uint64_t key = rng(), amount = rng() % 1000000000;
        bytes += std::printf("{\"id\":%" PRIu64 ",\"name\":\"%.24s\",\"k%016" PRIx64 "\":%" PRIu64 ",\"note\":\"%.40s\"}\n", id,
                             name, key, amount, note);
    }
    std::fprintf(stderr, "%" PRIu64 "\n", bytes);
}

}  // namespace

int main(int count, char **words) {
    std::string mode = count == 3 ? words[1] : "";
    if (mode == "packed") packed(words[2]);
    else if (mode == "parsed") parsed(words[2]);
    else if (mode == "records") records(std::stoull(words[2]));
    else require(false, "the arguments are packed FILE, parsed FILE or records COUNT");
}
