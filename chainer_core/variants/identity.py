"""How alike two genomes are, by their one-to-one alignments."""

from collections.abc import Sequence
from dataclasses import dataclass

from chainer_core.alignment.alignments import Alignments
from chainer_core.alignment.cigar import count_columns
from chainer_core.genome.genome import Genome
from chainer_core.variants.small import Variants

# A genome that covers less of the reference than this share of what the best one does would take
# most of the core away from all the others.
CORE_SHARE = 0.25


@dataclass(frozen=True)
class Identity:
    """Fractions, of which two are None if no bases are aligned. A column with an N is no pair."""

    identity: float | None  # Matches, over pairs and gaps.
    ref_aligned: float  # Pairs, over the reference's length.
    aligned: float  # Pairs, over the genome's length.
    divergence: float | None  # Mismatches, over pairs.
    snps: int
    indels: int


def identity_of(
    alignments: Alignments, variants: Variants, reference: Genome, query: Genome
) -> Identity:
    matches, mismatches, _, _, gaps = (int(each.sum()) for each in count_columns(alignments))
    pairs = matches + mismatches - variants.unknown_pairs
    return Identity(
        identity=matches / (pairs + gaps) if pairs else None,
        ref_aligned=pairs / max(1, reference.size),
        aligned=pairs / max(1, query.size),
        divergence=(pairs - matches) / pairs if pairs else None,
        snps=variants.snps,
        indels=variants.indels,
    )


def core_members(identities: Sequence[Identity]) -> list[int]:
    """The further genomes, numbered from 1, that align enough to be in the core."""
    least = CORE_SHARE * max(each.ref_aligned for each in identities)
    return [g for g, each in enumerate(identities, 1) if each.ref_aligned > least]
