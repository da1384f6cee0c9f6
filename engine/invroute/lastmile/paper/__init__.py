"""The paper's model, and its general baseline: a weight on every pair of a depot's zones."""
