"""Files of fragments, chains and repeats."""
