"""`python -m bet_routing`."""

from bet_routing.cli import main

if __name__ == "__main__":
    main(prog_name="bet-routing")
