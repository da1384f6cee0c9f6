"""The JSON files of Amazon's last-mile challenge."""
