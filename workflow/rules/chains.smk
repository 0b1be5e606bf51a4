"""From fragments to chains: of each pair, and (`joint_`) of all of a comparison's genomes.

Only a large genome is chained in parts, which `chain` then merges.
"""


use rule step as chain_part with:
    input:
        genomes=files(GENOME),
        distances=files(DISTANCE),
        fragments="work/tasks/{task}/pairs/{genome}/fragments",
    output:
        chains=temp("work/tasks/{task}/pairs/{genome}/chains.{part}"),
    params:
        call=call_of("chain_part"),
    log:
        "logs/tasks/{task}/pairs/{genome}/chain.{part}.log",


use rule step as chain with:
    input:
        genomes=files(GENOME),
        distances=files(DISTANCE),
        fragments="work/tasks/{task}/pairs/{genome}/fragments",
        parts=chosen("chain", "parts"),
    output:
        chains="work/tasks/{task}/pairs/{genome}/chains",
        table="results/{task}/pairs/{genome}.chains.tsv",
    wildcard_constraints:
        task=tasks_with("chain"),
    params:
        call=call_of("chain"),
    log:
        "logs/tasks/{task}/pairs/{genome}/chain.log",


use rule step as joint_chain_part with:
    input:
        genomes=files(GENOME),
        distances=files(DISTANCE),
        fragments="work/tasks/{task}/fragments",
    output:
        chains=temp("work/tasks/{task}/chains.{part}"),
    params:
        call=call_of("joint_chain_part"),
    log:
        "logs/tasks/{task}/chain.{part}.log",


use rule step as joint_chain with:
    input:
        genomes=files(GENOME),
        distances=files(DISTANCE),
        fragments="work/tasks/{task}/fragments",
        parts=chosen("joint_chain", "parts"),
    output:
        chains="work/tasks/{task}/chains",
        table="results/{task}/chains.tsv",
    wildcard_constraints:
        task=tasks_with("joint_chain"),
    params:
        call=call_of("joint_chain"),
    log:
        "logs/tasks/{task}/chain.log",


use rule step as sole_pair_chains with:
    input:
        pair_chains=files(CHAINS),
        pair_table=chosen("sole_pair_chains", "pair_table"),
    output:
        chains="work/tasks/{task}/chains",
        table="results/{task}/chains.tsv",
    wildcard_constraints:
        task=tasks_with("sole_pair_chains"),
    params:
        call=call_of("sole_pair_chains"),
    log:
        "logs/tasks/{task}/chain.log",


# The fragments of another program.
use rule step as chain_file with:
    input:
        user_file("chain_file"),
        genomes=files(GENOME),
    output:
        table="results/{task}/chains.tsv",
        members="results/{task}/members.tsv",
        parameters="results/{task}/parameters.yaml",
        summary="results/{task}/summary.json",
    wildcard_constraints:
        task=tasks_with("chain_file"),
    params:
        call=call_of("chain_file"),
    log:
        "logs/tasks/{task}/chain_file.log",
