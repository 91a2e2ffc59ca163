// Making and counting a selection, beside pugixml's XPath on a parsed document.
#include <cstring>
#include <fstream>
#include <iterator>
#include <map>
#include <pugixml.hpp>

#include "compressed_tree.hpp"
#include "measure.hpp"
#include "sections.hpp"

// For each document: a common name, a rare one, a child step, two descendant steps, a wildcard, a path from the root.
static const std::map<std::string, std::vector<const char *>> PATTERNS{
    {"mame",
     {"//rom", "//dipvalue", "//part/feature", "//software//disk", "//part/*",
      "/collection/softwarelist//dataarea/rom"}},
    {"cldr",
     {"//displayName", "//quotationStart", "//unit/unitPattern", "//calendar//month", "//numbers//*",
      "/collection/ldml/dates//zone/exemplarCity"}},
    {"kanjidic",
     {"//meaning", "//rad_name", "//rmgroup/reading", "//character//dic_ref", "//misc/*",
      "/kanjidic2/character//nanori"}},
};

// The tree as a document of elements alone, so that pugixml has no more nodes to visit than tdag.
static std::string to_xml(const std::string &stem) {
    std::ifstream file(stem + ".names");
    require(bool(file), stem + ".names can be opened");
    std::vector<std::string> names{std::istream_iterator<std::string>(file), {}};
    std::vector<uint64_t> open;
    std::string xml;
    for (uint64_t event : PlainTree::read(stem).events()) {
        if (event == TDAG_EVENT_CLOSE) {
            xml += "</" + names.at(open.back()) + ">";
            open.pop_back();
        } else {
            xml += "<" + names.at(event) + ">";
            open.push_back(event);
        }
    }
    return xml;
}

static uint64_t count_matches(const CompressedTree &tree, const char *pattern) {
    auto selection = own(tdag_selection_free, [&](tdag_selection **out) {
        return tdag_select(tree.get(), pattern, strlen(pattern), out, nullptr);
    });
    uint64_t count = 0;
    check(tdag_selection_count(selection.get(), &count));
    return count;
}

void sections::selections(const Run &run) {
    Table table("selections", "Microseconds to select and count",
                {"Tree", "Pattern", "Matches", "tdag", "pugixml", "pugixml / tdag"}, 2);
    for (auto &name : run.stems) {
        if (!PATTERNS.count(name)) continue;
        std::string xml = to_xml(run.corpus + "/" + name);
        CompressedTree tree(xml);
        pugi::xml_document document;
        require(document.load_buffer(xml.data(), xml.size()), "pugixml parses " + name);
        for (const char *pattern : PATTERNS.at(name)) {
            pugi::xpath_query query(pattern);
            uint64_t matches = 0;
            auto best = race(
                pattern, 1, [&] { return matches = count_matches(tree, pattern); },
                [&] { return query.evaluate_node_set(document).size(); });
            require(matches > 0, std::string(pattern) + " matches something");
            table.add({name, "`" + std::string(pattern) + "`", grouped(matches), best[0] / 1000, best[1] / 1000,
                       best[1] / best[0]});
        }
    }
    table.add_mean("mean");
    table.print();
}
