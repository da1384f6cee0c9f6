"""One package for each page. Its page.py has `show()`. No page imports another."""
