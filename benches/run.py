"""Measures elog beside LogMap and ELK. Prints a Markdown table, and writes it with JSON and a plot."""

import argparse
import json
import os
import platform
import shlex
import sys
import tempfile
from collections import defaultdict
from dataclasses import asdict
from fnmatch import fnmatchcase
from pathlib import Path

import report
from cases import SUITES, Case, with_data, without_data
from peers import Peers
from process import BenchmarkError, NoAnswerError, Usage, measure, require
from report import Result
from tools import Bench, Figures, Job, Tool, unsatisfiable_left

REPOSITORY = Path(__file__).resolve().parent.parent


def run_once(bench: Bench, tool: Tool, runs: list[tuple[Job, Path]], result: Result) -> None:
    """Runs a tool on each job in its own new folder, and adds the totals to `result`."""
    total = Usage(0, 0, 0)
    figures: Figures = defaultdict(float)
    for job, folder in runs:
        folder.mkdir(parents=True)
        usage = measure(bench.peers.gnu_time, tool.command(bench, job), folder, bench.timeout)
        total.wall_seconds += usage.wall_seconds
        total.cpu_seconds += usage.cpu_seconds
        total.peak_megabytes = max(total.peak_megabytes, usage.peak_megabytes)
        for key, value in tool.figures(bench, job, folder).items():
            figures[key] += value
    result.runs.append(total)
    result.figures_by_run.append(dict(figures))


def run_case(bench: Bench, case: Case, repeat: int, *, check: bool) -> list[Result]:
    """The tools take turns, so that a change in the machine's load meets them all."""
    jobs = case.jobs()
    results = [Result(case.name, tool.name, len(jobs)) for tool in case.tools]
    for turn in range(1, repeat + 1):
        for tool, result in zip(case.tools, results, strict=True):
            if result.failure:
                continue
            print(f"{case.name}: {tool.name}, run {turn} of {repeat}", file=sys.stderr)
            with tempfile.TemporaryDirectory() as scratch:
                runs = [(job, Path(scratch) / str(index)) for index, job in enumerate(jobs)]
                try:
                    run_once(bench, tool, runs, result)
                    if check and case.checker and turn == repeat:
                        result.unsatisfiable_left = unsatisfiable_left(bench, case.checker, runs)
                except NoAnswerError as error:
                    result.failure = f"check failed: {error}" if len(result.runs) == turn else str(error)
    return results


def machine() -> str:
    """The hardware, in one line."""
    lines = Path("/proc/cpuinfo").read_text().splitlines()
    processor = next((line.partition(":")[2].strip() for line in lines if "model name" in line), platform.machine())
    gigabytes = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") / 2**30
    return f"{processor}, {len(os.sched_getaffinity(0))} cores, {gigabytes:.0f} GB"


def save(results: list[Result], repeat: int, folder: Path) -> str:
    """Writes results.md, results.json and results.svg, and returns the first."""
    records = [
        asdict(result) | {"median": asdict(result.usage) | result.figures if result.runs else None}
        for result in results
    ]
    summary = {"command": shlex.join(sys.argv), "machine": machine(), "repeat": repeat, "results": records}
    markdown = f"{report.table(results)}\nMedians of {repeat} on {machine()}.\n"
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "results.md").write_text(markdown, encoding="utf-8")
    (folder / "results.json").write_text(json.dumps(summary, indent=1) + "\n", encoding="utf-8")
    (folder / "results.svg").write_text(report.plot(results), encoding="utf-8")
    return markdown


def select(cases: list[Case], patterns: list[str]) -> list[Case]:
    """The cases that the patterns name, in their order."""
    chosen = {}
    for pattern in patterns:
        matching = {case.name: case for case in cases if case.suite == pattern or fnmatchcase(case.name, pattern)}
        if not matching:
            raise BenchmarkError(f"no case matches {pattern}; --list shows them, and most need --data")
        chosen.update(matching)
    return list(chosen.values())


def build_elog() -> Path:
    """Builds the release binary."""
    print("building elog", file=sys.stderr)
    messages = require(["cargo", "build", "--release", "--bin", "elog", "--message-format=json"], REPOSITORY)
    return next(Path(path) for line in messages.splitlines() if (path := json.loads(line).get("executable")))


def parse_arguments() -> argparse.Namespace:
    """Reads the command line."""
    parser = argparse.ArgumentParser(
        description=__doc__,
        epilog="suites:\n" + "\n".join(f"  {name:12} {about}" for name, about in SUITES.items()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    target = REPOSITORY / "target"
    add = parser.add_argument
    add(
        "cases", nargs="*", help="suites, or patterns of case names (default: repair classify; without data, generated)"
    )
    add("--data", type=Path, help="the data folder")
    add("--repeat", type=int, default=3, help="runs of each tool on each case (default: 3)")
    add("--timeout", type=float, default=180, help="seconds after which a process is killed (default: 180)")
    add("--elog", type=Path, help="the binary to measure (default: a fresh release build)")
    add("--out", type=Path, default=target / "benchmark", help="the folder for results (default: target/benchmark)")
    add("--cache", type=Path, default=target / "peers", help="the folder for downloads (default: target/peers)")
    add("--no-check", action="store_true", help="do not count the unsatisfiable classes left")
    add("--list", action="store_true", help="name the cases and stop")
    arguments = parser.parse_args()
    if arguments.repeat < 1 or arguments.timeout <= 0:
        parser.error("--repeat and --timeout must be positive")
    return arguments


def main() -> None:
    """Runs the chosen cases, and saves the results after each."""
    arguments = parse_arguments()
    peers = Peers(arguments.cache.resolve())
    cases = [*(with_data(peers, arguments.data.resolve()) if arguments.data else []), *without_data(peers)]
    if arguments.list:
        print("\n".join(case.name for case in select(cases, arguments.cases or ["*"])))
        return
    cases = select(cases, arguments.cases or (["repair", "classify"] if arguments.data else ["generated"]))
    bench = Bench(arguments.elog.resolve(strict=True) if arguments.elog else build_elog(), peers, arguments.timeout)
    results: list[Result] = []
    for case in cases:
        results += run_case(bench, case, arguments.repeat, check=not arguments.no_check)
        markdown = save(results, arguments.repeat, arguments.out)
    print(markdown, end="")
    if any(result.failure for result in results if result.tool.startswith("elog")):
        sys.exit("elog failed on a case")


if __name__ == "__main__":
    try:
        main()
    except (BenchmarkError, OSError) as problem:
        sys.exit(f"error: {problem}")
