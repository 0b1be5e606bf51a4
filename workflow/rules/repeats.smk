"""One genome's repeats, unique substrings or factors."""


use rule step as repeats with:
    input:
        genomes=files(GENOME),
        index=files(INDEX),
    output:
        table="results/{task}/repeats.tsv",
        parameters="results/{task}/parameters.yaml",
        summary="results/{task}/summary.json",
    wildcard_constraints:
        task=tasks_with("repeats"),
    params:
        call=call_of("repeats"),
    log:
        "logs/tasks/{task}/repeats.log",
