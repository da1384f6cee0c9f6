"""What is done with a finished plan: measuring it against the planner's, and writing it out."""
