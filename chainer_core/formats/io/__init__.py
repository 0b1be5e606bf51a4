"""What all formats share: opening, compression, names, and reading and writing tables."""
