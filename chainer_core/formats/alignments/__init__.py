"""Files of alignments and variants."""
