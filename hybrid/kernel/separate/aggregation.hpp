// Cuts from single rows, and from short paths of rows along which columns cancel (Marchand and Wolsey, 2001).
#pragma once

#include <random>

#include "separate/row_sum.hpp"
#include "separate/separator.hpp"

namespace hybrid {

class AggregationSeparator : public Separator {
 public:
  AggregationSeparator() : Separator(When::Tableau, "aggregation") {}

  int separate(const std::vector<double>& point, Simplex* simplex, CutPool& pool) override;

 private:
  bool is_inside(int column) const;
  void index_tight_rows(CutPool& pool);
  int follow_path(int start);
  bool extend_path();
  int row_for(int column);

  RowSum sum_;
  // The tight rows of each column that is on none of its bounds, as ranges of `rows_`.
  std::vector<int> starts_, rows_;
  std::vector<float> costs_;  // for each row: how much it is expected to weaken and lengthen a cut
  std::size_t next_start_ = 0;
  std::minstd_rand random_;
};

}  // namespace hybrid
