# What jobs need under `--software-deployment-method conda`. A test holds it to pyproject.toml.
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - pip
  - pip:
      - biopython>=1.88
      - isal>=1.9
      - jinja2>=3.1.6
      - matplotlib>=3.11
      - numba>=0.68
      - numpy>=2.4.5
      - pydivsufsort>=0.0.23
      - pysam>=0.24
      - pyyaml>=6.0.3
      - rich>=15.0
      - snakemake>=9.27
      - snakemake-executor-plugin-slurm>=2.8
      - zstandard>=0.26
