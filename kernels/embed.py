#!/usr/bin/env python3
"""Writes a C header that holds each OpenCL source as a string: embed.py OUTPUT SOURCE..."""

import sys
from pathlib import Path

BYTES_A_LINE = 20


def definition(source: Path) -> str:
    """An array rather than a literal, which C limits to 4095 characters."""
    text = f'#line 1 "{source.name}"\n'.encode() + source.read_bytes() + b"\0"
    lines = (
        ",".join(map(str, text[start:start + BYTES_A_LINE]))
        for start in range(0, len(text), BYTES_A_LINE)
    )
    return f"static const char {source.stem}_source[] = {{\n" + ",\n".join(lines) + "};\n"


if __name__ == "__main__":
    Path(sys.argv[1]).write_text("".join(definition(Path(name)) for name in sys.argv[2:]))
