"""Who acts in a solve besides the back-ends that were asked for, by their names in results and traces."""

FILTERS = "native-filters"
RELAXATION = "relaxation"  # in a trace; its account is that of the LP solver
SIMPLEX = "simplex"
REASONING = "reasoning"
PRESOLVE = "presolve"
PROBING = "probing"
ELIMINATION = "elimination"
TANGENT_PLANE = "tangent-plane"  # an account; in a trace it is the relaxation
START = "start"  # who finds a solution at the model's own starting point
INCUMBENT = "incumbent"
SEARCH = "search"  # also who finds a solution at a leaf

BOUNDING = (RELAXATION, REASONING, PROBING, ELIMINATION)  # pictures give them one colour

# No back-end may take these. A released program may have given its own any other name, so the list cannot grow.
RESERVED = (FILTERS, RELAXATION, INCUMBENT, SEARCH, SIMPLEX, "highs")
