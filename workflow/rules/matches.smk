"""From genomes to fragments: of each pair, and (`joint_`) of all of a comparison's genomes."""


use rule step as estimate with:
    input:
        genomes=files(GENOME),
        index=files(INDEX),
    output:
        distance="work/tasks/{task}/pairs/{genome}/distance",
    params:
        call=call_of("estimate"),
    log:
        "logs/tasks/{task}/pairs/{genome}/estimate.log",


use rule step as fragments with:
    input:
        genomes=files(GENOME),
        index=files(INDEX),
        distances=files(DISTANCE),
    output:
        matches="work/tasks/{task}/pairs/{genome}/matches.{part}",
    params:
        call=call_of("fragments"),
    log:
        "logs/tasks/{task}/pairs/{genome}/fragments.{part}.log",


use rule step as rare_filter with:
    input:
        genomes=files(GENOME),
        index=files(INDEX),
        distances=files(DISTANCE),
        matches=files(MATCHES),
    output:
        fragments="work/tasks/{task}/pairs/{genome}/fragments",
    params:
        call=call_of("rare_filter"),
    log:
        "logs/tasks/{task}/pairs/{genome}/rare_filter.log",


use rule step as joint_rare_filter with:
    input:
        genomes=files(GENOME),
        index=files(INDEX),
        distances=files(DISTANCE),
        matches=chosen("joint_rare_filter", "matches"),
    output:
        fragments="work/tasks/{task}/fragments",
    params:
        call=call_of("joint_rare_filter"),
    log:
        "logs/tasks/{task}/rare_filter.log",
