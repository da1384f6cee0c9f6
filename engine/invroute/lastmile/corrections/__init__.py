"""Teaching a model by correcting its predictions."""
