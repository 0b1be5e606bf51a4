"""cDNAs are mapped in parts, and clustered all together."""


use rule step as cdna_estimate with:
    input:
        user_file("cdna_estimate"),
        genome=files(GENOME),
        index=files(INDEX),
    output:
        estimate="work/tasks/{task}/estimate",
    params:
        call=call_of("cdna_estimate"),
    log:
        "logs/tasks/{task}/estimate.log",


use rule step as map with:
    input:
        user_file("map"),
        genome=files(GENOME),
        index=files(INDEX),
        estimate="work/tasks/{task}/estimate",
    output:
        mappings=directory("work/tasks/{task}/mappings.{part}"),
    params:
        call=call_of("map"),
    log:
        "logs/tasks/{task}/map.{part}.log",


use rule step as cluster with:
    input:
        genome=files(GENOME),
        estimate="work/tasks/{task}/estimate",
        mappings=chosen("cluster", "mappings"),
    output:
        bed="results/{task}/mappings.bed",
        gff="results/{task}/mappings.gff3",
        table="results/{task}/mappings.tsv",
        unmapped="results/{task}/unmapped.tsv",
        clusters="results/{task}/clusters.tsv",
        isoforms_gff="results/{task}/isoforms.gff3",
        isoforms_bed="results/{task}/isoforms.bed",
        splicing="results/{task}/splicing.tsv",
        parameters="results/{task}/parameters.yaml",
        summary="results/{task}/summary.json",
    wildcard_constraints:
        task=tasks_with("cluster"),
    params:
        call=call_of("cluster"),
    log:
        "logs/tasks/{task}/cluster.log",
