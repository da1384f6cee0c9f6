"""`python -m invroute` is the `invroute` command."""

from invroute.cli import main

main(prog_name="invroute")
