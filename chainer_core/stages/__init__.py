"""The functions behind the steps: files in, files out.

A module is imported when it is first named, so that describing a step needs no NumPy.
"""

import importlib
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from chainer_core.stages import (  # noqa: F401
        align,
        alignment_files,
        annotation,
        cdna,
        cdna_results,
        chain,
        comparison_summary,
        differences,
        draft,
        estimate,
        genome_chains,
        lift,
        matches,
        pangenome,
        projection,
        reference,
        repeats,
        report,
        scaffold_features,
        snps,
        structural,
        study_page,
        subtrees,
        synteny,
    )
else:

    def __getattr__(name: str) -> object:
        if name.startswith("_"):
            raise AttributeError(name)
        return importlib.import_module(f"{__name__}.{name}")
