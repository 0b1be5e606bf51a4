"""Genes: carrying them to another genome, and what a variant does to them."""
