"""The alignment of many genomes."""
