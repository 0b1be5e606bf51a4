"""The figures of the reports. Each is written for a paper, as SVG, and as a picture."""

from dataclasses import replace

from chainer_core.pipeline.model import Artifact, result


def _figure(name: str, about: str, may_be_absent: bool = False) -> tuple[Artifact, ...]:
    """One that may be absent is left out where it would show nothing."""
    files = {"svg": about, "png": "The same as a picture."}
    made = (result(f"figures/{name}.{suffix}", text, 81) for suffix, text in files.items())
    return tuple(replace(each, may_be_absent=may_be_absent) for each in made)


RIBBONS = _figure("blocks", "The blocks across all genomes, as ribbons.")
IDENTITY = _figure("identity", "Identity along the reference, if the genomes were aligned.")
ISOFORMS = _figure("isoforms", "The isoforms of the clusters that have the most.")
HEAT_MAP = _figure("distances", "The tree beside a heat map of the distances.", True)
SIZES = _figure("structural", "The structural variants by type and size.", True)
PRESENCE = _figure("presence", "Which blocks each genome has, beside the tree.", True)
STATUSES = _figure("genes", "Each genome's genes by status.", True)
GROWTH = _figure("growth", "How the core and the pangenome change with more genomes.", True)
