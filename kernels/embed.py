#!/usr/bin/env python3
"""Writes a C header that holds OpenCL programs as lists of texts.

    embed.py OUTPUT DEPFILE HEADER_FOLDER PROGRAM...

A driver cannot follow #include, so a program's list has each file after those that it includes. A
file that several programs share is stored once.
"""

import re
import sys
from pathlib import Path

BYTES_A_LINE = 20
INCLUDE = re.compile(r'^#include "(.+)"$', re.MULTILINE)
COMMENT = re.compile(r"/\*.*?\*/", re.DOTALL)


def gather(source: Path, headers: Path, found: list[Path]) -> list[Path]:
    for name in INCLUDE.findall(source.read_text()):
        included = ((source.parent if name.endswith(".cl") else headers) / name).resolve()
        if included not in found:
            gather(included, headers, found)
    found.append(source.resolve())
    return found


def definition(name: str, source: Path) -> str:
    """An array, not a literal, which C limits to 4095 characters. Lines keep their numbers."""
    bare = COMMENT.sub(lambda comment: "\n" * comment[0].count("\n"), source.read_text())
    text = f'#line 1 "{source.name}"\n{INCLUDE.sub("", bare)}\0'.encode("ascii")
    lines = (
        ",".join(map(str, text[start:start + BYTES_A_LINE]))
        for start in range(0, len(text), BYTES_A_LINE)
    )
    return f"static const char {name}[] = {{\n" + ",\n".join(lines) + "};\n"


def main(output: Path, depfile: Path, headers: Path, *programs: Path) -> None:
    parts = {program.stem: gather(program, headers, []) for program in programs}
    sources = sorted({source for listed in parts.values() for source in listed})
    names = {source: f"text_{number}" for number, source in enumerate(sources)}
    lines = [definition(name, source) for source, name in names.items()]
    for program, listed in parts.items():
        texts = ", ".join(names[source] for source in listed)
        lines.append(f"static const char *const {program}_texts[] = {{{texts}, NULL}};\n")
    output.write_text("".join(lines))
    paths = [str(path).replace(" ", "\\ ") for path in (output, *sources)]
    depfile.write_text(f"{paths[0]}: {' '.join(paths[1:])}\n")


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
