#include "table.hpp"

#include <cstdio>

#include "measure.hpp"

std::string grouped(uint64_t number) {
    std::string digits = std::to_string(number);
    for (size_t end = digits.size(); end > 3; end -= 3) digits.insert(end - 3, ",");
    return digits;
}

Cell::Cell(double number) : value(number) {
    if (std::isnan(number)) return;
    char digits[32];
    snprintf(digits, sizeof digits, "%.*f", number >= 10 ? 1 : number >= 0.2 ? 2 : 3, number);
    text = number >= 100 ? grouped(std::llround(number)) : digits;
}

Table::Table(std::string name, std::string title, std::vector<Cell> header, size_t text_columns)
    : heading_("[" + name + "] " + title), rows_{std::move(header)}, text_columns_(text_columns) {}

void Table::add(std::vector<Cell> row) {
    require(row.size() == rows_[0].size(), "a row fits " + heading_);
    rows_.push_back(std::move(row));
}

void Table::add_mean(const std::string &label) {
    if (group_start_ == rows_.size()) return;
    std::vector<Cell> means{"**" + label + "**"};
    for (size_t column = 1; column < rows_[0].size(); column++) {
        std::vector<double> values;
        for (size_t row = group_start_; row < rows_.size(); row++) values.push_back(rows_[row][column].value);
        means.push_back(geometric_mean(values));
    }
    add(means);
    group_start_ = rows_.size();
}

void Table::print() const {
    std::vector<int> widths(rows_[0].size(), 3);
    for (auto &row : rows_)
        for (size_t i = 0; i < row.size(); i++) widths[i] = std::max(widths[i], int(row[i].text.size()));

    auto print_row = [&](const std::vector<Cell> &row) {
        for (size_t i = 0; i < row.size(); i++)
            printf("| %*s ", i < text_columns_ ? -widths[i] : widths[i], row[i].text.c_str());
        puts("|");
    };
    std::vector<Cell> rule;
    for (int width : widths) rule.push_back(std::string(width - 1, '-') + (rule.size() < text_columns_ ? '-' : ':'));

    printf("%s\n\n", heading_.c_str());
    print_row(rows_[0]);
    print_row(rule);
    std::for_each(rows_.begin() + 1, rows_.end(), print_row);
    puts("");
}
