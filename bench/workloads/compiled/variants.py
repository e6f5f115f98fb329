#!/usr/bin/env python3
"""`compile.py`, with one habit of other compilers that makes less of its output provable.

    variants.py inum program.py --library 60          reads a number into a register first
    variants.py subroutine program.py --library 60    wraps its arithmetic in a subroutine
"""
from __future__ import annotations

import sys

sys.dont_write_bytecode = True
from compile import Operand, Whitespace, main  # noqa: E402

BLANKS: dict[int, int] = str.maketrans("STL", " \t\n")


class ReadsFirst(Whitespace):
    CODES: dict[str, str] = Whitespace.CODES | {"inum": "TLTT"}

    def text(self) -> str:
        return "".join(map(self.encode, ["push 0", "inum"])).translate(BLANKS) + super().text()


class WrapsInSubroutine(Whitespace):
    CODES: dict[str, str] = Whitespace.CODES | {"call": "LST", "ret": "LTL"}
    LABEL: int = 1 << 30

    def wrapping(self) -> list[str]:
        return [f"push {self.WRAP}", "add", f"push {self.WRAP}", "mod"]

    def step(self, name: str, x: Operand, y: Operand, z: Operand) -> list[str]:
        words = super().step(name, x, y, z)
        return [*words[:-5], f"call {self.LABEL}", "set"] if words[-5:-1] == self.wrapping() else words

    def text(self) -> str:
        subroutine = [f"label {self.LABEL}", *self.wrapping(), "ret"]
        return super().text() + "".join(map(self.encode, subroutine)).translate(BLANKS)


if __name__ == "__main__":
    main({"inum": ReadsFirst, "subroutine": WrapsInSubroutine}[sys.argv.pop(1)])
