// AC-3rm (Lecoutre and Hemery, 2006): a value keeps the last support that was found for it, in either direction.
#include <algorithm>

#include "propagate/filters/propagators.hpp"
#include "propagate/filters/terms.hpp"
#include "propagate/filters/value_list.hpp"

namespace hybrid {
namespace {

constexpr double most_bits = 1 << 24;

class BinaryTable : public Propagator {
 public:
  BinaryTable(const Table& table, const Store& store, ValueList first, ValueList second, bool is_forward_checking)
      : x_(table.variables[0], std::move(first)),
        y_(table.variables[1], std::move(second)),
        is_allowed_(table.is_allowed),
        is_forward_checking_(is_forward_checking) {
    list_partners(table, x_, y_, 0);
    list_partners(table, y_, x_, 1);
    variables = table.variables;
    wakes_on = is_forward_checking ? Change::Fixed : Change::Hole;
    is_idempotent = !is_forward_checking && settles_at_once(variables, store);
    cost = 4 + (x_.values.size() + y_.values.size()) / 4;
  }

  bool propagate(Store& store) override {
    x_.read(store), y_.read(store);
    return revise(store, x_, y_) && revise(store, y_, x_);
  }

  bool is_entailed(const Store& store) override {
    x_.read(store), y_.read(store);
    bool holds = !is_allowed_ || !(x_.has_unlisted(store) || y_.has_unlisted(store));
    for_members(x_.domain.data(), x_.values.words(), [&](int value) {
      holds = holds && is_subset(y_.domain.data(), x_.partners[value], y_.values.words());
    });
    return holds;
  }

 private:
  struct Side {
    Side(int variable, ValueList listed)
        : term{variable, 0}, values(std::move(listed)), domain(values.words()), residues(values.size(), -1) {}

    void read(const Store& store) { values.read(store, term, domain.data()); }
    bool has_unlisted(const Store& store) const { return values.has_unlisted(store, term, domain.data()); }

    Shifted term;
    ValueList values;
    std::vector<Word> domain;
    std::vector<int> residues;
    BitRows partners;  // for each value, the listed values of the other side that it may go with
  };

  void list_partners(const Table& table, Side& own, const Side& other, int column) const {
    const int words = other.values.words();
    own.partners = BitRows(own.values.size(), words);
    if (!is_allowed_) std::fill_n(own.partners[0], own.values.size() * words, ~Word{0});
    for (const Values& row : table.rows) {
      Word* partners = own.partners[own.values.index_of(row[column])];
      (is_allowed_ ? insert : erase)(partners, other.values.index_of(row[1 - column]));
    }
  }

  bool revise(Store& store, Side& own, Side& other) const {
    if (is_forward_checking_ && !store.is_fixed(other.term.variable)) return true;
    // No row forbids an unlisted value, so it supports everything.
    if (!is_allowed_ && other.has_unlisted(store)) return true;
    const int words = other.values.words();
    bool has_lost = false;
    for_members(own.domain.data(), own.values.words(), [&](int value) {
      if (own.residues[value] >= 0 && has(other.domain.data(), own.residues[value])) return;
      const int support = first_common(own.partners[value], other.domain.data(), words);
      if (support >= 0) {
        own.residues[value] = support, other.residues[support] = value;
      } else {
        erase(own.domain.data(), value), has_lost = true;
      }
    });
    if (!is_allowed_) return !has_lost || own.values.keep_with_unlisted(store, own.term, own.domain.data());
    return !(has_lost || own.has_unlisted(store)) || own.values.keep_only(store, own.term, own.domain.data());
  }

  Side x_, y_;
  const bool is_allowed_, is_forward_checking_;
};

}  // namespace

Filter make_binary_table(const Table& table, const Store& store, bool is_forward_checking) {
  ValueList first = column_of(table, 0), second = column_of(table, 1);
  if (static_cast<double>(first.size()) * second.size() > most_bits) return nullptr;
  return std::make_unique<BinaryTable>(table, store, std::move(first), std::move(second), is_forward_checking);
}

}  // namespace hybrid
