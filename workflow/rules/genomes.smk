"""Each genome is encoded once, and each reference indexed once, for all tasks."""


use rule step as encode with:
    input:
        user_file("encode"),
    output:
        genome="work/genomes/{genome}.genome",
        outline="work/genomes/{genome}.outline",
    params:
        call=call_of("encode"),
    log:
        "logs/genomes/{genome}/encode.log",


use rule step as index with:
    input:
        genome="work/genomes/{genome}.genome",
    output:
        index="work/genomes/{genome}.{masking}.index",
    params:
        call=call_of("index"),
    log:
        "logs/genomes/{genome}/index.{masking}.log",
