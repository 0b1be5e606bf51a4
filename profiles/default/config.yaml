# Snakemake applies this profile by itself, over any that --profile names.
scheduler: greedy # The default needs the CBC solver, which some machines lack.
rerun-incomplete: true
nolock: true # The Snakefile takes a lock that a killed run cannot leave behind.
# Not `code`: that goes by the script's date, so reinstalling would rerun a study.
rerun-triggers: [input, mtime, params, software-env]
