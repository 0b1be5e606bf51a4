divergence:
  value: 0.05383
  why: 'The rate at which long matches end: 2045 of 3990 sampled positions begin a match of 14 or more,
    where chance gives 0.1.'
min_length:
  value: 12
  why: The shortest length at which chance gives less than one match.
max_occurrences:
  value:
  - 12
  - 12
  why: 12 copies of a repeat, and the occurrences that chance adds at this length.
max_gap:
  value: 500
  why: One gap in a thousand is longer at this divergence; kept between 500 and 5000.
weight_factor:
  value: 4.0
  why: In homology of this divergence, matches earn twice what their gaps cost.
min_score:
  value: 61.0
  why: 'Unrelated genomes give 0.01 such chains: a score s has the E-value exp(11.74 - 0.2707 s).'
block_max_gap:
  value: 2000
  why: Ten times the root of the smallest genome's size, and at least four times max_gap.
block_weight_factor:
  value: 10.0
  why: A chain bridges a gap of several times its own length.
block_min_score:
  value: 10626.0
  why: The score of 500 bases of homology at this divergence, or of one chain.
alignment_scores:
  value:
    match_at: 12
    match_cg: 12
    transition: 15
    transversion: 15
    gap_open: 52
    gap_extend: 3
  why: Log-odds, in tenths of a nat, for stretches of 16% divergence with 49% C and G, where 33% of substitutions
    are transitions.
gap_scores:
  value:
    match_at: 11
    match_cg: 11
    transition: 10
    transversion: 10
    gap_open: 47
    gap_extend: 3
  why: 'The same for 26%: what the chains leave unaligned is more diverged.'
x_drop:
  value: 245
  why: An alignment ends where its score falls this far; distant genomes have deeper dips.
min_alignment_score:
  value: 222
  why: Unrelated genomes give 0.01 such alignments.
gap_min_length:
  value: 7
  why: What stays unaligned is searched again, with at most one chance match for each base.
max_matches:
  value: null
  why: The default.
strand:
  value: both
  why: The default.
mask_lower_case:
  value: false
  why: The default.
model:
  value: divergence
  why: The default.
mode:
  value: local
  why: The default.
overlap:
  value: true
  why: The default.
min_fragments:
  value: 1
  why: The default.
rounds:
  value: null
  why: The default.
secondary:
  value: true
  why: The default.
resolution:
  value: 500
  why: The default.
min_inversion:
  value: null
  why: The default.
fusions:
  value: auto
  why: The default.
align:
  value: true
  why: The default.
report:
  value: false
  why: Set by the user.
