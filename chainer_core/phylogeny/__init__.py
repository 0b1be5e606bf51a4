"""Distances between genomes, and trees."""
