"""Local solvers and polishing: they move points, and prove nothing."""
