"""The places model: it orders single stops, and learns from where past routes went."""
