"""Times elog psat on generated problems, and plots Lopes's phase transition."""

import argparse
import json
import resource
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from statistics import mean, median

import klinov
import lopes
from plot import Curve, plot

ROOT = Path(__file__).resolve().parents[2]
METHODS = ("mincut", "auto")
SUITES = ("graphs", "conditional", "transition")


@dataclass
class Run:
    """The verdict is None if the time limit struck."""

    satisfiable: bool | None
    cpu_seconds: float


@dataclass
class Bench:
    """Runs elog on one generated file at a time."""

    elog: Path
    scratch: Path
    time_limit: float

    def run(self, text: str, *arguments: str | Path) -> Run:
        """The time is that of the whole process, reading and printing the witness included."""
        self.scratch.write_text(text)
        command = [self.elog, "psat", self.scratch, *arguments, "--json", f"--time-limit={self.time_limit}"]
        before = resource.getrusage(resource.RUSAGE_CHILDREN)
        done = subprocess.run(list(map(str, command)), capture_output=True, text=True, check=False)
        after = resource.getrusage(resource.RUSAGE_CHILDREN)
        if done.returncode not in (0, 1, 4):
            sys.exit(done.stderr)
        seconds = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
        return Run(json.loads(done.stdout).get("satisfiable"), seconds)


def row(case: str, method: str, runs: list[Run], is_planted: bool) -> str:
    """One line of the table."""
    verdicts = [run.satisfiable for run in runs]
    if is_planted and False in verdicts:
        sys.exit(f"{case}: a problem that was built to be satisfiable was called unsatisfiable")
    seconds = [run.cpu_seconds for run in runs]
    counts = " / ".join(str(verdicts.count(verdict)) for verdict in (True, False, None))
    return f"| {case} | {method} | {counts} | {median(seconds):.3f} | {max(seconds):.3f} |"


def graphs(bench: Bench, seeds: range) -> Iterator[str]:
    """Lopes's largest run-time experiment, then the same with harder restrictions and on a sparse graph."""
    for concepts, certain, planted in ((10, 10, False), (10, 10, True), (700, 500, True)):
        for relation in ("<=", ">=", "=="):
            texts = [lopes.ontology(seed, concepts, certain, 390, relation, planted) for seed in seeds]
            case = f"390 axioms over {concepts} concepts, {'planted' if planted else 'random'} `{relation}`"
            for method in METHODS:
                yield row(case, method, [bench.run(text, "--method", method) for text in texts], planted)


def conditional(bench: Bench, seeds: range, ontology: Path) -> Iterator[str]:
    """Klinov and Parsia's largest experiment. They do not say how many worlds they planted, or how full."""
    taxonomy = klinov.Taxonomy(ontology.read_text())
    for worlds, density in ((500, 0.5), (500, 0.05), (50, 0.5)):
        runs = [bench.run(klinov.constraints(seed, taxonomy, 500, 1000, worlds, density), ontology) for seed in seeds]
        case = f"1,000 constraints over 500 classes, {worlds} worlds of density {density}"
        yield row(case, "auto", runs, is_planted=True)


def transition(bench: Bench, instances: int) -> str:
    """700 concepts, 10 uncertain axioms, and ever more certain ones."""
    shares, times = ([Curve(f"--method {method}", []) for method in METHODS] for _ in range(2))
    for certain in range(100, 2001, 100):
        texts = [lopes.ontology(certain * instances + i, 700, certain, 10, "<=", False) for i in range(instances)]
        for method, share, time in zip(METHODS, shares, times, strict=True):
            runs = [bench.run(text, "--method", method) for text in texts]
            share.points.append((certain / 700, 100 * mean(run.satisfiable is True for run in runs)))
            time.points.append((certain / 700, 1000 * mean(run.cpu_seconds for run in runs)))
    title = f"Random graphic EL: 700 concepts, 10 uncertain axioms, {instances} problems a point"
    return plot(title, "certain axioms per concept", {"satisfiable, %": shares, "mean CPU time, ms": times})


def main() -> None:
    """Prints a Markdown table, and writes the plot."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--suite", action="append", choices=SUITES, help="default: all; repeat it for several")
    parser.add_argument("--ontology", type=Path, help="for conditional: a taxonomy in functional syntax, such as ZFA")
    parser.add_argument("--elog", type=Path, default=ROOT / "target/release/elog")
    parser.add_argument("--seeds", type=int, default=5, help="problems for each line of the table")
    parser.add_argument("--instances", type=int, default=100, help="problems for each point of the plot")
    parser.add_argument("--time-limit", type=float, default=120)
    parser.add_argument("--plot", type=Path, default=ROOT / "docs/images/phase-transition.svg")
    options = parser.parse_args()
    suites = options.suite or SUITES
    if "conditional" in suites and not options.ontology:
        parser.error("the suite conditional needs --ontology")
    if not options.elog.is_file():
        parser.error(f"{options.elog} is missing; run cargo build --release")
    with tempfile.TemporaryDirectory() as folder:
        bench, seeds = Bench(options.elog, Path(folder) / "problem", options.time_limit), range(options.seeds)
        tables = [graphs(bench, seeds)] if "graphs" in suites else []
        tables += [conditional(bench, seeds, options.ontology)] if "conditional" in suites else []
        if tables:
            print("| case | method | satisfiable / not / no answer | median CPU s | most CPU s |\n" + "|---" * 5 + "|")
        for line in (line for table in tables for line in table):
            print(line, flush=True)
        if "transition" in suites:
            options.plot.write_text(transition(bench, options.instances))


if __name__ == "__main__":
    main()
