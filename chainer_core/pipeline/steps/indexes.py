"""The indexes of compressed VCF files."""

from dataclasses import replace

from chainer_core import stages
from chainer_core.pipeline.model import Artifact, Cost, Scope, Step
from chainer_core.pipeline.steps.genomes import OUTLINE


def index_of(file: Artifact, suffix: str) -> Artifact:
    return replace(file, path=file.path + suffix, about="Its index.")


def indexing(name: str, writer: Step) -> Step:
    """The step that indexes what another writes as its `vcf`."""
    vcf = writer.writes["vcf"]
    assert isinstance(vcf, Artifact)
    return Step(
        name=name,
        function=lambda: stages.browser_files.vcf_index,
        scope=writer.scope,
        when=lambda task: task.compress and writer.when(task),
        reads={"reference": replace(OUTLINE, scope=Scope.REFERENCE), "vcf": vcf},
        writes={"index": index_of(vcf, ".tbi")},
        cost=Cost(0, 0.05, threaded=False),
    )
