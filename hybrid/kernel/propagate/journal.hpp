// An observer that writes down which domains changed and why, for Python to read when the kernel has come back.
#pragma once

#include <deque>
#include <optional>
#include <vector>

#include "propagate/contractor.hpp"

namespace hybrid {

class Journal : public Observer {
 public:
  enum class Step : std::uint8_t { Narrowed, Failed, Entered, Left };

  struct Domain {
    int variable;
    Interval bounds;
    std::vector<Interval> holes;
  };

  struct Entry {
    Step step = Step::Narrowed;
    std::vector<Domain> domains;  // those that the cause narrowed
    std::vector<Domain> given;    // those that have changed otherwise since the entry before
    Cause cause;                  // if it narrowed or failed
    Fate fate = Fate::Refuted;    // if it left
    std::uint64_t node = 0, parent = 0;
    int variable = -1;
    Interval range = Interval::entire();
  };

  // It watches the contractor until it is closed or destroyed.
  explicit Journal(Contractor& contractor);
  Journal(const Journal&) = delete;
  ~Journal() override { close(); }
  void close();

  void ran(Cause cause, const Store& store, bool is_alive) override;
  void moved(std::size_t first, const Store& store) override;
  void entered(std::uint64_t node, std::uint64_t parent, int variable, Interval range, const Store& store) override;
  void left(Fate fate, const Store& store) override;

  // For a reader that has lost track: the next entry lists every domain.
  void forget() { is_forgotten_ = true; }

  // The oldest entry that is still unread.
  std::optional<Entry> pop();

  bool has_overflowed = false;  // and so has stopped writing

 private:
  Entry& write(Step step, std::vector<Domain> domains = {}, std::vector<Domain> given = {});
  std::vector<Domain> narrowed(const Store& store);
  std::vector<Domain> given(const Store& store);
  Domain take_note(const Store& store, int variable);

  Contractor& contractor_;
  Box shadow_;  // the domains as the reader will know them
  bool is_forgotten_ = true;
  std::vector<int> moved_;  // the variables that may differ from the shadow
  std::vector<char> has_moved_;
  std::deque<Entry> entries_;
  std::size_t unread_ = 0;  // entries and their domains
};

}  // namespace hybrid
