"""The price of habit: the orders between the quickest tour and a model's prediction."""
