"""Rules drawn on the map: areas to serve first, last or in one go, and barriers."""
