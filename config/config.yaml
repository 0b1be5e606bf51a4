# The example study. README.md in this folder describes every key.

# A name and a file for each genome. A sample sheet or a glob can stand here too.
genomes:
  G27: {path: examples/G27.fa.gz, circular: true}
  ELS37: {path: examples/ELS37.fa.gz, circular: true}
  Puno120: {path: examples/Puno120.fa.gz, circular: true}
  SJM180_contigs: examples/SJM180_contigs.fa.gz
  chr2R: examples/chr2R.fa.gz

# Each task writes to results/KEY/. Its parameters are estimated, unless you add them to its entry.
comparisons:
  pylori: {genomes: [G27, ELS37, Puno120]} # The first is the reference.

alignments:
  pangenome: {genomes: [G27, ELS37, Puno120, SJM180_contigs]} # No reference.

scaffolds:
  SJM180: {reference: G27, draft: SJM180_contigs}

cdna:
  fly: {genome: chr2R, sequences: examples/ests.fa.gz}

repeats:
  G27_repeats: {genome: G27, kind: supermaximal, min_length: 50}
