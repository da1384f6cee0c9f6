"""What each row says by itself: its ids, position, time, role and other details, as numbers."""
