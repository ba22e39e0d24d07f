// The values that a filter cares about. Through it, a domain of any size reads as a row with one bit for each.
#pragma once

#include "domain/store.hpp"
#include "propagate/filters/bit_rows.hpp"

namespace hybrid {

class ValueList {
 public:
  // In any order, and with repeats.
  explicit ValueList(Values values);

  int size() const { return static_cast<int>(values_.size()); }
  int words() const { return words_for(values_.size()); }
  int index_of(std::int64_t value) const;  // of a listed value

  void read(const Store& store, Shifted term, Word* row) const;
  // Whether the term may have a value besides those of the row that was read. Exact if it is fixed.
  bool has_unlisted(const Store& store, Shifted term, const Word* row) const {
    return store.count(term.variable) > count_ones(row, words());
  }

  // Both remove the listed values that are not in the row, and return false if nothing is left.
  bool keep_with_unlisted(Store& store, Shifted term, const Word* row) const;
  bool keep_only(Store& store, Shifted term, const Word* row) const;

 private:
  // Consecutive values whose bits share a word.
  struct Run {
    std::int64_t first;
    int word, shift;
    Word mask;  // from bit 0
  };

  Values values_;
  std::vector<Run> runs_;
};

// The values of one column of a table.
ValueList column_of(const Table& table, std::size_t column);

}  // namespace hybrid
