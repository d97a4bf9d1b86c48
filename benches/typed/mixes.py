#!/usr/bin/env python3
"""Times every mix of typed and untyped parts of the programs in this folder.

A program is fully typed, and a line `;;; part NAME` starts each of its parts. A part is made untyped
by dropping its `(: name type)` declarations and the types of its records' fields.
"""

import argparse
import itertools
import math
import re
import resource
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Union

Datum = Union[str, list["Datum"]]
Mix = tuple[bool, ...]

HERE = Path(__file__).parent
# The programs that use only what Racket has under the same names.
PORTABLE = ["sieve", "sort", "trees", "pipeline"]


@dataclass
class Part:
    name: str
    forms: list[Datum]

    def starting_with(self, keyword: str) -> list[Datum]:
        return [form for form in self.forms if form[0] == keyword]


def read(text: str) -> list[Datum]:
    stack: list[list[Datum]] = [[]]
    for token in re.findall(r"'\(\)|[][()]|[^][()\s]+", re.sub(r";.*", "", text)):
        if token in "([":
            stack.append([])
        elif token in ")]":
            finished = stack.pop()
            stack[-1].append(finished)
        else:
            stack[-1].append(token)
    return stack[0]


def write(datum: Datum) -> str:
    return datum if isinstance(datum, str) else f"({' '.join(map(write, datum))})"


def read_parts(path: Path, scale: float) -> list[Part]:
    def scaled(call: re.Match[str]) -> str:
        return f"(main {math.ceil(int(call[1]) * scale)})"

    text = re.sub(r"\(main (\d+)\)", scaled, path.read_text())
    pieces = re.split(r"^;;; part (\S+)$", text, flags=re.MULTILINE)[1:]
    return [Part(name, read(body)) for name, body in zip(pieces[::2], pieces[1::2])]


def without_types(form: Datum) -> list[Datum]:
    if form[0] == "define-record-type":
        return [[*form[:4], *([field[0][0], *field[1:]] for field in form[4:])]]
    return [] if form[0] in (":", "define-type") else [form]


def junco_command(parts: list[Part], mix: Mix, folder: Path, junco: list[str]) -> list[str]:
    libraries = ["(scheme base)", "(scheme inexact)", "(scheme write)", "(srfi 4)", "(junco types)"]
    forms: list[Datum] = [["import", *libraries]]
    for part, is_typed in zip(parts, mix):
        if is_typed:
            forms += part.forms
        else:
            forms += part.starting_with("define-type") if any(mix) else []
            forms += [plain for form in part.forms for plain in without_types(form)]
    (folder / "main.scm").write_text("\n".join(map(write, forms)))
    return [*junco, str(folder / "main.scm")]


def racket_form(form: Datum, is_typed: bool) -> list[Datum]:
    if form[0] == "define-record-type":
        fields = [field[0] if is_typed else field[0][0] for field in form[4:]]
        return [["struct", form[1], fields, "#:constructor-name", form[2][0]]]
    return [form] if is_typed else without_types(form)


def racket_adaptor(part: Part) -> list[Datum]:
    """An untyped module's interface, through which every typed module sees it."""
    clauses: list[Datum] = [form[1:] for form in part.starting_with(":")]
    for record in part.starting_with("define-record-type"):
        clauses.append(["#:struct", *racket_form(record, True)[0][1:]])
    aliases = part.starting_with("define-type")
    exports: Datum = ["provide", *(alias[1] for alias in aliases)]
    return [*aliases, exports, ["require/typed/provide", f'"{part.name}.rkt"', *clauses]]


def racket_command(parts: list[Part], mix: Mix, folder: Path) -> list[str]:
    def module(name: str, is_typed: bool, earlier: int, forms: list[Datum]) -> None:
        imports = [
            f'"{part.name}{"-adaptor" if is_typed and not has_types else ""}.rkt"'
            for part, has_types in zip(parts[:earlier], mix)
        ]
        body = "\n".join(map(write, [["require", *imports], *forms]))
        (folder / f"{name}.rkt").write_text(f"#lang {'typed/' * is_typed}racket/base\n{body}")

    for index, (part, is_typed) in enumerate(zip(parts, mix)):
        forms = [new for form in part.forms for new in racket_form(form, is_typed)]
        module(part.name, is_typed, index, [["provide", ["all-defined-out"]], *forms])
        if not is_typed:
            module(f"{part.name}-adaptor", True, index, racket_adaptor(part))
    main = str(folder / f"{parts[-1].name}.rkt")
    subprocess.run(["raco", "make", main], check=True)
    return ["racket", main]


def run(command: list[str]) -> tuple[float, str]:
    """The processor time of a command, and its output."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    output = subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime, output


def count(command: list[str]) -> tuple[float, str]:
    """The millions of instructions that a command executes, and its output."""
    counter = ["valgrind", "--tool=cachegrind", "--cache-sim=no", "--cachegrind-out-file=/dev/null"]
    finished = subprocess.run(counter + command, check=True, capture_output=True, text=True)
    instructions = re.findall(r"I +refs: +([\d,]+)", finished.stderr)[0]
    return int(instructions.replace(",", "")) / 1e6, finished.stdout


def measure(name: str, options: argparse.Namespace) -> dict[Mix, float]:
    parts = read_parts(HERE / f"{name}.scm", options.scale)
    # Below 100 the program waits for the compiler, so a count does not depend on the scheduler.
    junco = [options.junco, "run", *(["--jit-threshold", "99"] if options.instructions else [])]
    with tempfile.TemporaryDirectory() as root:
        commands = {}
        for index, mix in enumerate(itertools.product([False, True], repeat=len(parts))):
            folder = Path(root, str(index))
            folder.mkdir()
            if options.racket:
                commands[mix] = racket_command(parts, mix, folder)
            else:
                commands[mix] = junco_command(parts, mix, folder, junco)
        # The mixes take turns, so that a slow spell of the machine falls on all of them.
        cost, repeats = (count, 1) if options.instructions else (run, options.runs)
        runs = [(mix, *cost(commands[mix])) for _ in range(repeats) for mix in commands]
    if len({output for _, _, output in runs}) != 1:
        sys.exit(f"{name}: the mixes disagree: {runs}")
    return {mix: min(time for own, time, _ in runs if own == mix) for mix in commands}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("programs", nargs="*", help="names without .scm (default: all)")
    parser.add_argument("--junco", default=str(HERE / "../../target/release/junco"))
    parser.add_argument("--racket", action="store_true", help="time Typed Racket instead")
    parser.add_argument("--instructions", action="store_true", help="count them with Valgrind")
    parser.add_argument("--runs", type=int, default=5, help="the fastest run of each mix counts")
    parser.add_argument("--scale", type=float, default=1, help="multiplies each program's rounds")
    options = parser.parse_args()
    everything = PORTABLE if options.racket else sorted(path.stem for path in HERE.glob("*.scm"))
    for index, name in enumerate(options.programs or everything):
        (_, untyped), *typed = measure(name, options).items()
        if index == 0:
            labels = ["".join("T" if part else "u" for part in mix) for mix, _ in typed]
            print(f"| Program | Untyped | {' | '.join(labels)} | Worst |")
            print("|---" * (len(labels) + 3) + "|")
        ratios = [time / untyped for _, time in typed]
        cells = " | ".join(f"{ratio:.2f}" for ratio in [*ratios, max(ratios)])
        base = f"{untyped:.0f} M" if options.instructions else f"{untyped:.2f} s"
        print(f"| {name} | {base} | {cells} |", flush=True)


if __name__ == "__main__":
    main()
