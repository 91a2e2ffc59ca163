// The queries that sdsl's side lacks, a verified open, and lookups in a trie beside marisa-trie.
#include <marisa.h>

#include <utility>

#include "questions.hpp"
#include "sections.hpp"

namespace {

// The best time of a query over all questions. Its answers must be the right ones.
template <class Ask> double time_query(const char *name, const std::vector<uint64_t> &right, Ask ask) {
    std::vector<uint64_t> answers(right.size());
    auto pass = [&] {
        for (size_t i = 0; i < answers.size(); i++) ask(i, &answers[i]);
        return uint64_t{0};
    };
    double time = race(name, right.size(), pass)[0];
    require(answers == right, std::string(name) + " gives the plain tree's answers");
    return time;
}

// The trie of sorted words, none of which starts another.
PlainTree trie_of(const std::vector<std::string> &words) {
    std::vector<uint64_t> parents{TDAG_NO_NODE}, path{0};
    std::vector<uint32_t> labels{0};
    std::string_view previous;
    for (std::string_view word : words) {
        size_t shared = std::mismatch(word.begin(), word.end(), previous.begin(), previous.end()).first - word.begin();
        path.resize(shared + 1);
        for (unsigned char label : word.substr(shared)) {
            parents.push_back(path.back());
            path.push_back(labels.size());
            labels.push_back(label);
        }
        previous = word;
    }
    return {parents, labels};
}

}  // namespace

void sections::further(const Run &run) {
    Table table("further", "Nanoseconds a query, and for each node in a verified open",
                {"Tree", "last_child", "prev_sibling", "child", "child_by_label", "node_at_postorder", "Verify"});
    run.fill(table, [&](const std::string &name, const PlainTree &plain) {
        std::vector<uint64_t> last(plain.count(), TDAG_NO_NODE), previous = last, ranks(plain.count());
        for (size_t x = 1; x < plain.count(); x++) {
            previous[x] = std::exchange(last[plain.parents[x]], x);
            if (previous[x] != TDAG_NO_NODE) ranks[x] = ranks[previous[x]] + 1;
        }
        // Each question is put so that its answer is the drawn node, or a neighbour of it.
        const std::vector<uint64_t> xs = Questions(plain).xs;
        std::vector<uint64_t> lasts, previouses, parents, child_ranks, labels, firsts, postorders;
        // A search by label reads the siblings before its answer, so it gets fewer questions where those are many.
        uint64_t passed = 0;
        for (uint64_t x : xs) {
            if (passed < 100 * xs.size()) {
                uint64_t first = plain.parents[x] + 1;
                for (; plain.labels[first] != plain.labels[x]; passed++) first += plain.sizes[first];
                firsts.push_back(first);
            }
            lasts.push_back(last[x]);
            previouses.push_back(previous[x]);
            parents.push_back(plain.parents[x]);
            child_ranks.push_back(ranks[x]);
            labels.push_back(plain.labels[x]);
            postorders.push_back(x - plain.depths[x] + plain.sizes[x] - 1);
        }

        CompressedTree compressed(plain);
        const tdag_tree *tree = compressed.get();
        auto index = own(tdag_child_index_free, tdag_child_index_new, tree);
        std::string_view bytes = compressed.buffer();
        auto verify = [&] {
            tdag_tree *opened = nullptr;
            check(tdag_from_buffer(reinterpret_cast<const uint8_t *>(bytes.data()), bytes.size(), 0, &opened, nullptr));
            tdag_free(opened);
            return uint64_t{0};
        };
        using Out = uint64_t *;
        table.add({name, time_query("last_child", lasts, [&](size_t i, Out out) { tdag_last_child(tree, xs[i], out); }),
                   time_query("prev_sibling", previouses, [&](size_t i, Out out) { tdag_prev_sibling(tree, xs[i], out); }),
                   time_query("child", xs,
                              [&](size_t i, Out out) { tdag_child(index.get(), parents[i], child_ranks[i], out); }),
                   time_query("child_by_label", firsts,
                              [&](size_t i, Out out) { tdag_child_by_label(tree, parents[i], labels[i], out); }),
                   time_query("node_at_postorder", xs,
                              [&](size_t i, Out out) { tdag_node_at_postorder(tree, postorders[i], out); }),
                   race("verify", plain.count(), verify)[0]});
    });
}

// A word is the labels on the way to a leaf of the corpus's trie, which all fit a byte. They are sorted here.
void sections::trie(const Run &run) {
    if (!std::count(run.stems.begin(), run.stems.end(), "words")) return;
    PlainTree plain = PlainTree::read(run.corpus + "/words");
    std::vector<std::string> words;
    std::string path;
    marisa::Keyset keys;
    for (size_t x = 1; x < plain.count(); x++) {
        require(plain.labels[x] < 256, "the trie's labels are bytes");
        path.resize(plain.depths[x] - 1);
        path.push_back(char(plain.labels[x]));
        if (plain.sizes[x] > 1) continue;
        words.push_back(path);
        keys.push_back(path.data(), path.size() - 1);
    }
    marisa::Trie marisa;
    marisa.build(keys);
    std::sort(words.begin(), words.end());
    CompressedTree tree(trie_of(words));
    std::shuffle(words.begin(), words.end(), std::mt19937_64(1));
    words.resize(std::min(words.size(), Questions::COUNT));

    auto by_path = [&] {
        uint64_t found = 0;
        std::vector<tdag_label> labels;
        for (auto &word : words) {
            labels.clear();
            for (unsigned char label : word) labels.push_back(label);
            tdag_node x = TDAG_NO_NODE;
            tdag_find_sorted_path(tree.get(), 0, labels.data(), labels.size(), &x);
            found += x != TDAG_NO_NODE;
        }
        return found;
    };
    auto by_steps = [&] {
        uint64_t found = 0;
        for (auto &word : words) {
            tdag_node x = 0;
            for (unsigned char label : word) tdag_child_by_label(tree.get(), x, label, &x);
            found += x != TDAG_NO_NODE;
        }
        return found;
    };
    auto in_marisa = [&] {
        uint64_t found = 0;
        marisa::Agent agent;
        for (auto &word : words) {
            agent.set_query(word.data(), word.size() - 1);
            found += marisa.lookup(agent);
        }
        return found;
    };
    auto best = race("the lookups", words.size(), by_path, by_steps, in_marisa);
    Table table("trie", "A random word of the list", {"Trie", "Bytes", "Nanoseconds"});
    table.add({"tdag, by find_sorted_path", grouped(tree.buffer().size()), best[0]});
    table.add({"tdag, by child_by_label", grouped(tree.buffer().size()), best[1]});
    table.add({"marisa-trie", grouped(marisa.io_size()), best[2]});
    table.print();
}
