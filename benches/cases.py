"""What is measured: the suites, their cases, and the tools that run on each."""

import csv
import gzip
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import alignment
from generate import generate
from peers import Peers
from tools import Classify, Elk, Elog, Job, LogMap, MarkovLogic, Tool

SUITES = {
    "generated": "a generated pair of 4,000 classes, beside LogMap",
    "repair": "the conference pairs, anatomy and FMA-NCI, beside LogMap",
    "classify": "EL-GALEN and the Gene Ontology, beside ELK",
    "exact": "every case of expected.tsv under --logic el",
    "anytime": "the dense cases under --time-limit 5",
    "ties": "FMA-NCI with equal confidences under --time-limit 60",
    "scale": "generated pairs of 40,000 and 400,000 classes",
    "aggregation": "cutting plane aggregation on and off",
    "mln": "Markov logic networks, two of them with and without CPI and CPA",
    "dense": "the dense cases under the default logic, beside LogMap, which runs into the timeout",
}
DENSE = ("anatomy@0", "fma-nci@0")
SETTINGS: list[list[str]] = [[], ["--no-aggregate"], ["--no-cpi"], ["--no-cpi", "--no-aggregate"]]
MARKOV_LOGIC_SAMPLES: dict[str, tuple[list[str], list[list[str]]]] = {
    "smoke": ([], SETTINGS[:1]),
    "rc1000": ([], SETTINGS[:1]),
    "codi": ([], SETTINGS[:1]),
    "class": ([], SETTINGS),
    "cse": (["--gap", "0.01"], SETTINGS),
}


@dataclass(frozen=True)
class Case:
    """Jobs whose times and weights add up, and whose peaks of memory do not. The first tool is the yardstick."""

    suite: str
    title: str
    jobs: Callable[[], list[Job]]
    tools: list[Tool]
    checker: str | None = "Konclude"
    """The reasoner that counts the unsatisfiable classes left."""

    @property
    def name(self) -> str:
        """How the command line selects it."""
        return f"{self.suite}/{self.title}"


def without_data(peers: Peers) -> Iterator[Case]:
    """The cases that need no data folder."""

    def generated(classes: int) -> list[Job]:
        folder = peers.cached(f"generated-{classes}", lambda folder: generate(folder, classes, seed=1))
        return [Job([folder / "left.owl", folder / "right.owl"], folder / "mappings.rdf")]

    yield Case("generated", "4000", partial(generated, 4_000), [Elog(), LogMap()], "ELK")
    for classes in (40_000, 400_000):
        tool = Elog("--gap", "0.001", "--time-limit", "120")
        yield Case("scale", str(classes), partial(generated, classes), [tool], "ELK")
    yield Case("classify", "go", lambda: [Job([peers.debian_file("emboss-data", "go.obo")])], [Classify(), Elk()], None)


def with_data(peers: Peers, data: Path) -> Iterator[Case]:
    """The cases of a data folder, as laid out in README.md."""
    with (data / "expected.tsv").open(encoding="utf-8") as table:
        rows = list(csv.DictReader(table, delimiter="\t"))
    groups: dict[str, list[dict[str, str]]] = {}
    for row in rows:
        is_conference = row["inputs"].startswith("conference/")
        groups.setdefault(f"conference@{row['threshold']}" if is_conference else row["case"], []).append(row)

    def job(inputs: list[Path], threshold: float) -> Job:
        if len(inputs) == 1:
            return Job(inputs)
        # LogMap has no threshold of its own, so both tools get the same filtered file.
        kept = peers.cache / "alignments" / f"{inputs[2].parent.name}-{inputs[2].stem}-{threshold}.rdf"
        kept.parent.mkdir(exist_ok=True)
        alignment.write(kept, (cell for cell in alignment.read(inputs[2]) if cell.confidence >= threshold))
        return Job(inputs[:2], kept)

    def jobs(title: str, *, with_optimum: bool) -> list[Job]:
        return [
            replace(
                job([data / name for name in row["inputs"].split()], float(row["threshold"])),
                optimum=float(row["objective"]) if with_optimum else None,
            )
            for row in groups[title]
        ]

    def under_el(suite: str, title: str, *variants: list[str]) -> Case:
        tools: list[Tool] = [Elog("--logic", "el", *flags) for flags in variants]
        return Case(suite, title, partial(jobs, title, with_optimum=True), tools, None)

    def galen(folder: Path) -> None:
        packed = data / "classification/galen-el.nt.gz"
        (folder / "galen.nt").write_bytes(gzip.decompress(packed.read_bytes()))

    def markov_logic(sample: str) -> list[Job]:
        folder = data / "mln" / sample
        return [Job([folder / "prog.mln", folder / "evidence.db", *folder.glob("query.db")])]

    for title in ("conference@0.1", "anatomy@0.1", "fma-nci-lily"):
        yield Case("repair", title, partial(jobs, title, with_optimum=False), [Elog(), Elog("--logic", "dl"), LogMap()])
    yield Case(
        "classify", "galen", lambda: [Job([peers.cached("galen", galen) / "galen.nt"])], [Classify(), Elk()], None
    )
    for title in groups:
        yield under_el("exact", title, ["--time-limit", "30" if title.startswith("conference") else "60"])
    for title in DENSE:
        yield under_el("anytime", title, ["--time-limit", "5"])
        yield Case("dense", title, partial(jobs, title, with_optimum=False), [Elog("--time-limit", "60"), LogMap()])
    tied = [data / "fma-nci" / name for name in ("fma.owl", "nci.owl", "otmaponto.rdf")]
    yield Case("ties", "fma-nci-otmaponto", lambda: [job(tied, 0)], [Elog("--time-limit", "60")])
    for title in ("ekaw-crowd", "fma-nci-lily"):
        yield under_el("aggregation", title, ["--time-limit", "60"], ["--time-limit", "60", "--no-aggregate"])
    for sample, (flags, settings) in MARKOV_LOGIC_SAMPLES.items():
        tools: list[Tool] = [MarkovLogic("--time-limit", "60", *flags, *setting) for setting in settings]
        yield Case("mln", sample, partial(markov_logic, sample), tools, None)
