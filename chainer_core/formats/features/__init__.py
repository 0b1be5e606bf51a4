"""Files of places on a genome: genes, regions, blocks and contigs."""
