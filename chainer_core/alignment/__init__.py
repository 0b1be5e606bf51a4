"""A pair of genomes: from chains to alignments."""
