"""A pair of genomes: from chains to alignments, and the homology map."""
