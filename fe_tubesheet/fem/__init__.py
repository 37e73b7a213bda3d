"""Assembly, constraints and solvers on scikit-fem's data. Knows no tubesheets."""
