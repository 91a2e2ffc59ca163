#include <iostream>
#include <tdag.hpp>

int main() try {
    auto tree = tdag::Tree::read_document("<shop><book><title/><price/></book><pen><price/></pen></shop>");
    for (tdag::Node price : tree.select("//price")) {
        tdag::Node item = tree.parent(price).value();
        std::cout << tree.name_by_label(tree.access(item)).value() << " has a price\n";
    }
} catch (const tdag::Error &error) {
    std::cerr << error.what() << '\n';
    return 1;
}
