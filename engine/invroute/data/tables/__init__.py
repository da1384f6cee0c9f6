"""Tables with one row a stop: cells -> columns -> stops -> routes."""
