"""Fractile beside other codecs and baselines. Start it with bench/run."""
