// Compact table (Demeulenaere and others, 2016): the rows that fit the domains are a bit set.
//
// That set depends on the domains alone. So rather than being copied with every box, it is kept on a stack beside the
// domains that it was made for, and a call starts from the last entry that covers the current ones.
#include <algorithm>

#include "propagate/filters/propagators.hpp"
#include "propagate/filters/terms.hpp"
#include "propagate/filters/value_list.hpp"

namespace hybrid {
namespace {

constexpr std::size_t most_snapshots = 32;

class CompactTable : public Propagator {
 public:
  CompactTable(const Table& table, const Store& store, bool is_forward_checking)
      : is_allowed_(table.is_allowed), is_forward_checking_(is_forward_checking), mask_(words_for(table.rows.size())) {
    Snapshot& whole = snapshots_.emplace_back();
    whole.valid.resize(mask_.size());
    for (std::size_t row = 0; row < table.rows.size(); ++row) insert(whole.valid.data(), static_cast<int>(row));
    for (std::size_t k = 0; k < table.variables.size(); ++k) {
      const Column& column = columns_.emplace_back(table, k, whole.domains.size());
      whole.domains.resize(column.start + column.values.words());
      for (int value = 0; value < column.values.size(); ++value) insert(whole.domains.data() + column.start, value);
      cost += 2 + column.values.size() / 2 + static_cast<int>(mask_.size());
    }
    domains_ = whole.domains;
    variables = table.variables;
    wakes_on = is_forward_checking ? Change::Fixed : Change::Hole;
    is_idempotent = settles_at_once(variables, store);
  }

  bool propagate(Store& store) override {
    const auto is_open = [&](int variable) { return !store.is_fixed(variable); };
    if (is_forward_checking_ && std::count_if(variables.begin(), variables.end(), is_open) > 1) return true;
    const std::vector<Word>& valid = valid_rows(store);
    return is_allowed_ ? keep_supported(store, valid) : remove_fully_forbidden(store, valid);
  }

  bool is_entailed(const Store& store) override {
    const int rows = count_ones(valid_rows(store).data(), static_cast<int>(mask_.size()));
    return rows == (is_allowed_ ? combinations() : 0);
  }

 private:
  // One nonzero word of a set of rows.
  struct Piece {
    int word;
    Word rows;
  };

  struct Column {
    Column(const Table& table, std::size_t k, std::size_t first_word)
        : term{table.variables[k], 0},
          values(column_of(table, k)),
          start(first_word),
          rows_with(values.size()),
          residues(values.size()) {
      for (int row = 0; row < static_cast<int>(table.rows.size()); ++row) {
        std::vector<Piece>& pieces = rows_with[values.index_of(table.rows[row][k])];
        if (pieces.empty() || pieces.back().word != row / 64) pieces.push_back({row / 64, 0});
        pieces.back().rows |= bit(row % 64);
      }
    }

    Shifted term;
    ValueList values;
    std::size_t start;  // of its words among the domains
    std::vector<std::vector<Piece>> rows_with;
    std::vector<Piece> residues;  // where each value last met a valid row
    double size = 0;              // of the whole domain, listed or not
  };

  struct Snapshot {
    std::vector<Word> domains, valid;
  };

  const std::vector<Word>& valid_rows(const Store& store) {
    for (Column& column : columns_) {
      column.values.read(store, column.term, domains_.data() + column.start);
      column.size = store.count(column.term.variable);
    }
    while (!is_subset(domains_.data(), snapshots_[top_].domains.data(), static_cast<int>(domains_.size()))) --top_;
    if (domains_ == snapshots_[top_].domains) return snapshots_[top_].valid;
    if (top_ + 1 < most_snapshots) {
      if (++top_ == snapshots_.size()) snapshots_.emplace_back();
      snapshots_[top_] = snapshots_[top_ - 1];
    }
    Snapshot& snapshot = snapshots_[top_];
    for (const Column& column : columns_) update(column, snapshot);
    snapshot.domains = domains_;
    return snapshot.valid;
  }

  // From the values that went or from those that stay, whichever are fewer.
  void update(const Column& column, Snapshot& snapshot) {
    const int words = column.values.words();
    const Word* left = domains_.data() + column.start;
    Word* lost = snapshot.domains.data() + column.start;
    for (int w = 0; w < words; ++w) lost[w] &= ~left[w];
    if (count_ones(lost, words) <= count_ones(left, words)) {
      for_members(lost, words, [&](int value) {
        for (Piece piece : column.rows_with[value]) snapshot.valid[piece.word] &= ~piece.rows;
      });
      return;
    }
    std::fill(mask_.begin(), mask_.end(), 0);
    for_members(left, words, [&](int value) {
      for (Piece piece : column.rows_with[value]) mask_[piece.word] |= piece.rows;
    });
    for (std::size_t w = 0; w < mask_.size(); ++w) snapshot.valid[w] &= mask_[w];
  }

  bool keep_supported(Store& store, const std::vector<Word>& valid) {
    if (std::none_of(valid.begin(), valid.end(), [](Word rows) { return rows != 0; })) return false;
    const auto is_valid = [&](Piece piece) { return (valid[piece.word] & piece.rows) != 0; };
    for (Column& column : columns_) {
      if (column.size == 1) continue;
      Word* domain = domains_.data() + column.start;
      int supported = 0;
      for_members(domain, column.values.words(), [&](int value) {
        if (!is_valid(column.residues[value])) {
          const auto found = std::find_if(column.rows_with[value].begin(), column.rows_with[value].end(), is_valid);
          if (found == column.rows_with[value].end()) return erase(domain, value);
          column.residues[value] = *found;
        }
        ++supported;
      });
      if (supported < column.size && !column.values.keep_only(store, column.term, domain)) return false;
    }
    // The values that went were in no valid row. The first snapshot has to go on covering everything.
    if (top_ > 0) snapshots_[top_].domains = domains_;
    return true;
  }

  // A value goes when it has as many valid rows as the other variables have combinations.
  bool remove_fully_forbidden(Store& store, const std::vector<Word>& valid) {
    const int rows = count_ones(valid.data(), static_cast<int>(valid.size()));
    if (rows == combinations()) return false;
    for (const Column& column : columns_) {
      const double others = combinations(&column);
      if (column.size == 1 || others > rows) continue;
      Word* domain = domains_.data() + column.start;
      for_members(domain, column.values.words(), [&](int value) {
        int forbidden = 0;
        for (Piece piece : column.rows_with[value]) forbidden += count_ones(valid[piece.word] & piece.rows);
        if (forbidden == others) erase(domain, value);
      });
      if (!column.values.keep_with_unlisted(store, column.term, domain)) return false;
    }
    return true;
  }

  // Never too few, and exact whenever it is small enough to equal a number of rows.
  double combinations(const Column* without = nullptr) const {
    double product = 1;
    for (const Column& column : columns_) product *= &column == without ? 1 : column.size;
    return product;
  }

  const bool is_allowed_, is_forward_checking_;
  std::vector<Column> columns_;
  std::vector<Word> domains_, mask_;
  std::vector<Snapshot> snapshots_;
  std::size_t top_ = 0;
};

}  // namespace

Filter make_compact_table(const Table& table, const Store& store, bool is_forward_checking) {
  return std::make_unique<CompactTable>(table, store, is_forward_checking);
}

}  // namespace hybrid
