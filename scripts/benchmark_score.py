"""Times ``corefsys score`` against Udapi loading the same two files, and measures its memory on one long document.

    python scripts/benchmark_score.py CORPORA/en_gum/en_gum-corefud-train.conllu

The response is the key with seeded errors. Times are the CPU times of whole processes, taken in turns so that a
machine's drift falls on both. The exit status is 1 if a target is missed.
"""

from __future__ import annotations

import argparse
import os
import platform
import random
import subprocess
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from statistics import median
from typing import NamedTuple

import corefsys

MAX_RATIO = 0.3
MAX_MEGABYTES = 2000
MAX_START_SECONDS = 1.0

# It leaves at once, so that Udapi is not charged for freeing what it loaded.
UDAPI = """
import os, sys, udapi
documents = [udapi.Document(path) for path in sys.argv[1:]]
entities = [document.coref_entities for document in documents]
os._exit(0)
"""


class Run(NamedTuple):
    seconds: float
    megabytes: float
    last_line: str


def run(*arguments: str | Path) -> Run:
    with subprocess.Popen([sys.executable, *arguments], stdout=subprocess.PIPE, text=True) as process:
        assert process.stdout is not None
        lines = process.stdout.read().splitlines()
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"this failed: python {' '.join(map(str, arguments))}")
    peak_bytes = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return Run(usage.ru_utime + usage.ru_stime, peak_bytes / 1e6, "".join(lines[-1:]))


def add_errors(document: corefsys.Document, chance: random.Random) -> None:
    """Drop 12% of the mentions and shorten 18%; move 10% to another entity, and let 10% start a new one."""
    mentions, document.entities = document.mentions, []
    successors: dict[corefsys.Entity, corefsys.Entity] = {}
    taken = set()
    for mention in mentions:
        nodes, draw = mention.nodes, chance.random()
        if draw < 0.3:
            nodes = nodes[nodes.index(mention.head) :] if draw < 0.2 else (mention.head,)
        if draw < 0.12 or nodes in taken:
            continue
        taken.add(nodes)
        if (draw := chance.random()) < 0.1 and document.entities:
            entity = chance.choice(document.entities[-20:])
        elif draw < 0.2 or mention.entity not in successors:
            entity = successors[mention.entity] = document.add_entity()
        else:
            entity = successors[mention.entity]
        # Brackets cannot hold two crossing mentions of one entity.
        if any(not set(other.nodes).isdisjoint(nodes) for other in entity.mentions[-5:]):
            entity = document.add_entity()
        entity.add_mention(nodes, mention.head)


def write_inputs(key: Path, folder: Path) -> int:
    """Write the response, both sides joined into one document, and a small file. Return the number of words."""
    documents, chance = corefsys.read(key), random.Random(0)
    corefsys.write(documents[:1], folder / "small")
    for document in documents:
        add_errors(document, chance)
    corefsys.write(documents, folder / "response.conllu")
    for path, name in (key, "one-key"), (folder / "response.conllu", "one-response"):
        lines = path.read_text(encoding="utf-8").split("\n")
        kept = [line for line in lines if not line.startswith("# newdoc")]
        (folder / name).write_text("\n".join(["# newdoc id = all", *kept]), encoding="utf-8")
    return sum(len(document.words) for document in documents)


def hardware() -> str:
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    names = (line.partition(":")[2].strip() for line in lines if line.startswith("model name"))
    processor = next(names, platform.processor() or platform.machine())
    return f"{processor}, {os.cpu_count()} cores, {platform.system()}, Python {platform.python_version()}"


def measure(key: Path, folder: Path, rounds: int) -> bool:
    score = "-m", "corefsys", "score"
    ratios = []
    for number in range(1, rounds + 1):
        theirs, ours = run("-c", UDAPI, key, folder / "response.conllu"), run(*score, key, folder / "response.conllu")
        ratios.append(ours.seconds / theirs.seconds)
        print(f"round {number}: Udapi loads in {theirs.seconds:.2f} s, corefsys scores in {ours.seconds:.2f} s")
    print(f"ratio: {median(ratios):.3f}, the median of {min(ratios):.3f} to {max(ratios):.3f} (target {MAX_RATIO})")
    print(f"response: {ours.last_line}")
    one = run(*score, folder / "one-key", folder / "one-response")
    print(f"as one document: {one.megabytes:.0f} MB (target {MAX_MEGABYTES}), {one.seconds:.2f} s")
    usage, small = run("-m", "corefsys", "--help"), run(*score, folder / "small", folder / "small")
    print(f"--help: {usage.seconds:.2f} s; the first document: {small.seconds:.2f} s (target {MAX_START_SECONDS})")
    starts_quickly = max(usage.seconds, small.seconds) < MAX_START_SECONDS
    return median(ratios) <= MAX_RATIO and one.megabytes < MAX_MEGABYTES and starts_quickly


def main() -> int:
    shared = Path(os.environ.get("COREFSYS_TEST_DATA", Path(__file__).resolve().parents[2] / "shared"))
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("key", nargs="?", type=Path, default=shared / "corpora/en_gum/en_gum-corefud-train.conllu")
    parser.add_argument("--rounds", type=int, default=7, help="how often each side is timed (default: 7)")
    arguments = parser.parse_args()
    if not arguments.key.is_file() or arguments.rounds < 1:
        parser.error(f"needs at least one round and a CorefUD file (looked for {arguments.key})")
    with tempfile.TemporaryDirectory() as name:
        # In a process of its own, since a child's peak memory starts at its parent's.
        with ProcessPoolExecutor(1) as pool:
            words = pool.submit(write_inputs, arguments.key, Path(name)).result()
        print(f"hardware: {hardware()}\nkey: {arguments.key.name}, {words:,} words", flush=True)
        is_met = measure(arguments.key, Path(name), arguments.rounds)
    print("all targets are met" if is_met else "a target is missed")
    return 0 if is_met else 1


if __name__ == "__main__":
    sys.exit(main())
