// The expressions of a problem as one DAG. Arguments come before the nodes that use them, and variables come first.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "interval/interval.hpp"
#include "tape/functions.hpp"

namespace hybrid {

enum class Op : std::uint8_t {
  Variable,
  Linear,  // offset + sum of weight * term; a constant has no terms
  Mul,
  Div,
  Power,     // a ** exponent, a whole constant
  PowWhole,  // a ** b, where b is integer-valued, so that a may be negative
  Pow,       // a ** b for a >= 0
  Min,
  Max,
  FloorDiv,  // a // b and a % b, as in Python
  Mod,
  Atan2,  // the angle of the point (b, a)
  Call,   // function(a)
};

// A weight, like an offset, is one fixed real number that is only known to lie in the interval.
struct Term {
  int node;
  Interval weight;
};

struct Node {
  Op op = Op::Variable;
  bool is_integer = false;  // whole wherever it is defined
  bool a_is_integer = false, b_is_integer = false;
  int a = 0, b = 0;  // the arguments, equal if there is one; for Linear, the range [a, b) of its terms
  Interval offset;
  std::int64_t exponent = 0;
  const Function* function = nullptr;

  bool is_constant() const { return op == Op::Linear && a == b; }
  bool is_nonlinear() const { return op != Op::Variable && op != Op::Linear; }
  bool has_integer_arguments() const { return a_is_integer && b_is_integer; }
  bool is_unary() const { return op == Op::Power || op == Op::Call; }
};

struct Graph {
  std::vector<Node> nodes;
  std::vector<Term> terms;
  int variable_count = 0;

  // Each returns the index of the new node, and throws std::invalid_argument for arguments that make no sense.
  int add_variable(bool is_integer);
  int add_linear(const std::vector<Term>& summands, Interval offset, bool is_integer);
  int add_power(int base, std::int64_t exponent);
  // `name` is one of *, /, //, %, **, **whole, min, max and atan2, or a function's; then b is ignored.
  int add_operation(const std::string& name, int a, int b, bool is_integer);

  void require_node(int node) const;

  // Calls visit(argument) for each argument of the node.
  template <class Visit>
  void for_arguments(const Node& node, Visit visit) const {
    if (node.op == Op::Linear) {
      for (int k = node.a; k < node.b; ++k) visit(terms[k].node);
    } else if (node.op != Op::Variable) {
      visit(node.a);
      if (!node.is_unary()) visit(node.b);
    }
  }

 private:
  int add_nonlinear(Node node);
};

}  // namespace hybrid
