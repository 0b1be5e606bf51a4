"""GenBank and EMBL files with features, each a key, a location and qualifiers."""

import textwrap


def _table(features, margin):
    for key, location, qualifiers in features:
        texts = [f"/{k}" if v is None else f'/{k}="{v}"' for k, v in qualifiers.items()]
        for text in (location, *texts):
            for line in textwrap.wrap(text, 58):
                yield f"{margin}{key:16}{line}\n"
                key = ""


def genbank(name, text, features, topology="linear"):
    head = f"LOCUS       {name}  {len(text)} bp    DNA     {topology} BCT 01-JAN-2020\n"
    table = "".join(_table(features, " " * 5))
    return f"{head}FEATURES             Location/Qualifiers\n{table}ORIGIN\n        1 {text}\n//\n"


def embl(name, text, features):
    head = f"ID   {name}; linear; genomic DNA; STD; PRO; {len(text)} BP.\nFH   Key\n"
    table = "".join(_table(features, "FT   "))
    return f"{head}{table}XX\nSQ   Sequence {len(text)} BP;\n     {text}\n//\n"
