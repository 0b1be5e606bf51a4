"""From chains to alignments and variants."""


use rule step as align with:
    input:
        genomes=files(GENOME),
        index=files(INDEX),
        distances=files(DISTANCE),
        fragments="work/tasks/{task}/pairs/{genome}/fragments",
        chains="work/tasks/{task}/pairs/{genome}/chains",
    output:
        pieces="work/tasks/{task}/pairs/{genome}/pieces.{part}",
    params:
        call=call_of("align"),
    log:
        "logs/tasks/{task}/pairs/{genome}/align.{part}.log",


use rule step as count_copies with:
    input:
        genome="work/genomes/{genome}.genome",
        index="work/genomes/{genome}.{masking}.index",
    output:
        copies="work/genomes/{genome}.{masking}.copies",
    params:
        call=call_of("count_copies"),
    log:
        "logs/genomes/{genome}/count_copies.{masking}.log",


use rule step as homology_map with:
    input:
        genomes=files(GENOME),
        copies=files(COPIES),
        distances=files(DISTANCE),
        pieces=files(PIECES),
    output:
        homology="work/tasks/{task}/pairs/{genome}/homology",
    params:
        call=call_of("homology_map"),
    log:
        "logs/tasks/{task}/pairs/{genome}/homology_map.log",


use rule step as pair_files with:
    input:
        genomes=files(GENOME),
        homology="work/tasks/{task}/pairs/{genome}/homology",
        features=chosen("pair_files", "features"),
    output:
        selected="work/tasks/{task}/pairs/{genome}/selected",
        differences="work/tasks/{task}/pairs/{genome}/differences",
        paf=gz("results/{task}/pairs/{genome}.paf"),
        chain=gz("results/{task}/pairs/{genome}.chain"),
        vcf=gz("results/{task}/pairs/{genome}.vcf"),
        bed="results/{task}/pairs/{genome}.callable.bed",
    params:
        call=call_of("pair_files"),
    log:
        "logs/tasks/{task}/pairs/{genome}/pair_files.log",


use rule step as read_mask with:
    input:
        user_file("read_mask"),
        reference=chosen("read_mask", "reference"),
    output:
        bases="work/tasks/{task}/mask",
    params:
        call=call_of("read_mask"),
    log:
        "logs/tasks/{task}/read_mask.log",


use rule step as joint_snps with:
    input:
        reference=files(REFERENCE),
        outlines=files(OUTLINE),
        differences=files(DIFFERENCES),
        mask=chosen("joint_snps", "mask"),
    output:
        full=gz("results/{task}/full.fa"),
        snps=gz("results/{task}/snps.fa"),
        distances="results/{task}/distances.tsv",
        compared="results/{task}/compared.tsv",
        tree="results/{task}/tree.nwk",
        findings="work/tasks/{task}/snps.json",
    wildcard_constraints:
        task=tasks_with("joint_snps"),
    params:
        call=call_of("joint_snps"),
    log:
        "logs/tasks/{task}/joint_snps.log",


use rule step as joint_variants with:
    input:
        reference=files(REFERENCE),
        differences=files(DIFFERENCES),
        mask=chosen("joint_variants", "mask"),
        features=chosen("joint_variants", "features"),
    output:
        vcf=gz("results/{task}/variants.vcf"),
        identity="results/{task}/identity.tsv",
        findings="work/tasks/{task}/identity.json",
    params:
        call=call_of("joint_variants"),
    log:
        "logs/tasks/{task}/joint_variants.log",


use rule step as structural_variants with:
    input:
        reference=files(REFERENCE),
        outlines=files(OUTLINE),
        homologies=files(HOMOLOGY),
        selected=files(SELECTED),
        differences=files(DIFFERENCES),
        syntenies=files(SYNTENY),
        features=chosen("structural_variants", "features"),
    output:
        vcf=gz("results/{task}/structural.vcf"),
        arrays="results/{task}/arrays.tsv",
    params:
        call=call_of("structural_variants"),
    log:
        "logs/tasks/{task}/structural_variants.log",
