"""What differs between a genome and the reference."""
