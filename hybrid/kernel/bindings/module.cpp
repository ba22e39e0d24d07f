#include <nanobind/nanobind.h>

#include <stdexcept>
#include <string>

#include "base/deadline.hpp"
#include "interval/rounding.hpp"
#include "interval/self_test.hpp"

namespace hybrid {
namespace {

// Python has its turn to handle Ctrl-C here. A second Ctrl-C leaves as an exception.
bool has_clock_expired() {
  return with_rounding<RoundNearest>([] {
    const nanobind::gil_scoped_acquire acquire;
    if (PyErr_CheckSignals() != 0) throw nanobind::python_error();
    return nanobind::cast<bool>(nanobind::module_::import_("hybrid.base.checkpoint").attr("has_expired")());
  });
}

void pass_checkpoint() {
  with_rounding<RoundNearest>([] {
    const nanobind::gil_scoped_acquire acquire;
    nanobind::module_::import_("hybrid.base.checkpoint").attr("look_now")();
  });
}

}  // namespace

void bind_interval(nanobind::module_& module);
void bind_system(nanobind::module_& module);
void bind_sparse_tape(nanobind::module_& module);
void bind_filters(nanobind::module_& module);
void bind_contractor(nanobind::module_& module);
void bind_relaxation(nanobind::module_& module);
void bind_probing(nanobind::module_& module);
void bind_lifting(nanobind::module_& module);
void bind_search(nanobind::module_& module);
void bind_brancher(nanobind::module_& module);
void bind_prover(nanobind::module_& module);
void bind_journal(nanobind::module_& module);
void bind_paver(nanobind::module_& module);
void bind_improve(nanobind::module_& module);
}  // namespace hybrid

NB_MODULE(_kernel, module) {
  if (const std::string fault = hybrid::rounding_fault(); !fault.empty()) {
    // Python sees it as an ImportError.
    throw std::runtime_error("hybrid's kernel rounds wrongly here (" + fault +
                             "), so its answers could be wrong. Build it again with a compiler that honours "
                             "-frounding-math, such as GCC, and run it without an emulator such as Valgrind.");
  }
  hybrid::is_called_off = hybrid::has_clock_expired;
  hybrid::checkpoint = hybrid::pass_checkpoint;
  hybrid::bind_interval(module);
  hybrid::bind_system(module);
  hybrid::bind_sparse_tape(module);
  hybrid::bind_filters(module);
  hybrid::bind_contractor(module);
  hybrid::bind_relaxation(module);
  hybrid::bind_probing(module);
  hybrid::bind_lifting(module);
  hybrid::bind_search(module);
  hybrid::bind_brancher(module);
  hybrid::bind_prover(module);
  hybrid::bind_journal(module);
  hybrid::bind_paver(module);
  hybrid::bind_improve(module);
}
