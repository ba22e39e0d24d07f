// Several rows on one tape, so that the terms that they share are evaluated once.
#pragma once

#include <vector>

#include "domain/system.hpp"
#include "tape/tape.hpp"

namespace hybrid {

class RowSet : public Tape {
 public:
  struct Line {
    Row row;                   // its node is a step of the tape
    std::vector<int> steps;    // the operations below it, last first
    std::vector<int> columns;  // the tape's variables below it
  };

  // None of the rows may define a variable, or be a disequality.
  RowSet(const Graph& whole, const std::vector<Row>& rows);

  // After forward: cuts every step down to the values that it has at solutions. False if there is none.
  bool impose();

  // Right after forward.
  bool is_defined_everywhere(const Line& line) const;
  void differentiate();

  // The chain rule: how the line's value follows each step below it, if each operation follows its arguments by
  // `slopes`. Only the entries of the line's own steps and columns mean anything.
  const std::vector<Interval>& chain(const Line& line);

  std::vector<Line> lines;
  bool is_whole = true;              // else the last rows have no line
  std::vector<IntervalPair> slopes;  // by step
  int chain_cost = 0;                // of all the lines, in units of work

 private:
  std::vector<Interval> adjoints_;
};

}  // namespace hybrid
