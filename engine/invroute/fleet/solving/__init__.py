"""From a day's costs and limits to its tours. Nothing here knows where the costs came from."""
