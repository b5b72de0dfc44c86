"""What makes the trained tables. Start it with `python3 -m bench.training.train`."""
