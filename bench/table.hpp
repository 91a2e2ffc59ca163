// A table of results, printed as Markdown under a line "[name] title" that page.py looks for.
#pragma once
#include <cmath>
#include <cstdint>
#include <string>
#include <vector>

// A measured number, which enters its column's mean, or a text, which does not.
struct Cell {
    std::string text;
    double value = NAN;

    Cell(double number);
    Cell(std::string words) : text(std::move(words)) {}
    Cell(const char *words) : text(words) {}
};

// A whole number with its digits in groups.
std::string grouped(uint64_t number);

class Table {
  public:
    // The first `text_columns` are aligned left.
    Table(std::string name, std::string title, std::vector<Cell> header, size_t text_columns = 1);
    void add(std::vector<Cell> row);
    // Adds the geometric means of the rows since the last such call, if there are any.
    void add_mean(const std::string &label);
    void print() const;

  private:
    std::string heading_;
    std::vector<std::vector<Cell>> rows_;
    size_t text_columns_, group_start_ = 1;
};
