// The rows of a relaxation: the problem's own, and the cuts of every separator, each kept for as long as it holds. An
// LP solver mirrors them.
#pragma once

#include <vector>

#include "relax/lifting.hpp"

namespace hybrid {

class CutPool {
 public:
  enum class Kind {
    Model,
    Cutoff,
    Plane,  // of an envelope, which is drawn again for another box
    Cut,
    Trial,  // a cut that has yet to show that it is worth its weight
  };

  struct Origin {
    Kind kind = Kind::Model;
    int column = -1;
    bool below = false;
    Plane plane{};
    std::size_t depth = 0;  // a cut holds in this many of the nested boxes
    double dual = 0;
    int idle = 0;         // how many solves in a row have not used it
    int mirror_row = -1;  // its index in the mirror, if it is there
    int replaces = -1;    // the mirror's row that it was drawn again from
  };

  CutPool(const Lifting& lifting, const Store& store);

  // Takes `form >= 0` if that cuts off `point` clearly. It must hold at each solution within the present bounds, for
  // some members of its weights, and goes when the search leaves those.
  bool add_cut(const Affine& form, const double* point, Kind kind = Kind::Cut);
  // Draws a plane of a term's envelope at `at`.
  bool add_plane(int term, Triple<double> at, bool below, const double* to_cut_off = nullptr);
  void add_cutoff(double cutoff);
  void drop(Kind kind, bool only_idle = false);

  // After the lifting has measured another box: the cuts that no longer hold are drawn again or dropped.
  void follow_box();
  void note_duals(const std::vector<double>& duals);

  const Lifting& lifting() const { return lifting_; }
  const std::vector<LinearRow>& rows() const { return rows_; }
  const Origin& origin(std::size_t row) const { return origins_[row]; }

  // What the mirror must do, in this order: remove these of its rows, and append ours from `mirrored` on.
  std::vector<int> removed;
  std::size_t mirrored = 0;
  void mark_mirrored();

  double work = 0;  // the separators' too

 private:
  bool add_row(const Affine& form, Interval side, const Origin& origin);
  bool is_outdated(const Origin& origin) const;
  void leave_boxes();
  template <class Predicate>
  void remove_rows_if(Predicate should_go);

  const Lifting& lifting_;
  const Store& store_;
  std::vector<LinearRow> rows_;
  std::vector<Origin> origins_;
  std::vector<std::vector<Interval>> boxes_;  // where cuts were added, each within the one before
};

}  // namespace hybrid
