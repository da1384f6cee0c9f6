"""What is learned from a planner's past days. `training` makes a `Planner`, which gives any later day its costs."""
