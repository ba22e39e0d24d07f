// The rows of a relaxation: the problem's own, and the cuts of every separator, each kept for as long as it holds. An
// LP solver mirrors them.
#pragma once

#include <cstdint>
#include <vector>

#include "relax/cut_store.hpp"
#include "relax/lifting.hpp"
#include "relax/nested_boxes.hpp"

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
    std::size_t depth = 0;  // a cut holds in this many of the nested boxes; 0 for another row
    double dual = 0;
    int idle = 0;         // how many solves in a row have not used it
    int mirror_row = -1;  // its index in the mirror, if it is there
    int replaces = -1;    // the mirror's row that it was drawn again from
  };

  CutPool(const Lifting& lifting, const Store& store);

  // The box is read once for a batch of cuts, and must not change within it. A load begins one too.
  void begin_batch() { is_box_entered_ = false; }
  // Takes `form >= 0` if that cuts off `point` clearly. It must hold at each solution within the present bounds, for
  // some members of its weights, and goes when the search leaves those.
  bool add_cut(const Affine& form, const double* point);
  // Likewise, but it must hold in the widest box, and waits in the store until `choose` prefers it to the others.
  bool offer(const Affine& form, const double* point);
  // Moves the best of the stored cuts that the point violates into the rows, and says how many.
  int choose(const std::vector<double>& point);
  bool has_new_offers() const { return has_new_offers_; }
  // Draws a plane of a term's envelope at `at`.
  bool add_plane(int term, Triple<double> at, bool below, const double* to_cut_off = nullptr);
  void add_cutoff(double cutoff);
  void drop(Kind kind);
  // The cuts that are offered in between stay only if the trial has passed.
  void begin_trial() { is_on_trial_ = true; }
  void end_trial(bool has_passed);
  // Moves the cuts that this many solves in a row have not used to the store.
  void retire(int idle);

  // The widest box is the root's from `settle_root`, right after a load, until the search leaves that box or calls
  // `unsettle_root`. Otherwise it is the present one.
  void settle_root();
  void unsettle_root() { root_depth_ = 0; }
  bool is_below_root() const { return root_depth_ > 0; }
  std::uint64_t root_version() const { return root_version_; }
  const std::vector<Interval>& widest_ranges() const { return is_below_root() ? root_ranges_ : lifting_.ranges; }
  bool holds_in_widest(std::size_t row) const;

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
  std::size_t present_depth();
  bool is_outdated(const Origin& origin) const;
  void leave_boxes();
  template <class Predicate>
  void remove_rows_if(Predicate should_go);

  const Lifting& lifting_;
  const Store& store_;
  std::vector<LinearRow> rows_;
  std::vector<Origin> origins_;
  std::size_t model_rows_ = 0, model_entries_ = 0;  // these rows come first, and stay
  CutStore stored_;
  NestedBoxes boxes_;            // where cuts were added
  bool is_box_entered_ = false;  // in this batch
  bool is_on_trial_ = false, has_new_offers_ = false;
  std::size_t root_depth_ = 0;
  std::uint64_t root_version_ = 0;
  std::vector<Interval> root_ranges_;
  std::vector<Triple<Interval>> root_term_ranges_;
};

}  // namespace hybrid
