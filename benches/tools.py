"""How each tool is called on a job, and what is read from its output."""

import json
from abc import ABC, abstractmethod
from dataclasses import dataclass
from pathlib import Path
from xml.etree import ElementTree

import alignment
from peers import Peers
from process import Command, NoAnswerError, measure

Figures = dict[str, float]
"""Numbers that add up over the jobs of a case."""

REPAIRED = "repaired.rdf"
OWL = "http://www.w3.org/2002/07/owl#"


@dataclass(frozen=True)
class Job:
    """The input of one process."""

    files: list[Path]
    mappings: Path | None = None
    optimum: float | None = None


@dataclass(frozen=True)
class Bench:
    """What all runs share."""

    elog: Path
    peers: Peers
    timeout: float

    def output_of(self, command: Command, folder: Path) -> str:
        """Runs a program whose time does not count."""
        measure(self.peers.gnu_time, command, folder, self.timeout)
        return (folder / "stdout").read_text(errors="replace")


class Tool(ABC):
    """A program with its flags."""

    program = "elog"

    def __init__(self, *flags: str) -> None:
        self.flags = flags
        self.name = " ".join([self.program, *flags])

    @abstractmethod
    def command(self, bench: Bench, job: Job) -> Command:
        """The command to time, which runs in an empty folder."""

    @abstractmethod
    def figures(self, bench: Bench, job: Job, folder: Path) -> Figures:
        """What the run in `folder` achieved."""


def numbers(text: str, *keys: str) -> Figures:
    """Those of the keys that a JSON object has, and whether its status is optimal."""
    answer = json.loads(text)
    figures = {key: float(answer[key]) for key in keys if answer.get(key) is not None}
    return figures | ({"optimal": answer["status"] == "optimal"} if "status" in answer else {})


def weight_kept(job: Job, folder: Path) -> Figures:
    """Weighs a repaired alignment, in the same way for every tool."""
    if job.mappings is None:
        return {}
    try:
        kept = alignment.inclusions(folder / REPAIRED)
    except (FileNotFoundError, ElementTree.ParseError) as error:
        raise NoAnswerError(f"it wrote no readable alignment: {error}") from error
    return {"weight_kept": alignment.weight_kept(job.mappings, kept)}


class Elog(Tool):
    """`elog repair`."""

    def command(self, bench: Bench, job: Job) -> Command:
        output: Command = [job.mappings, "--mappings-out", REPAIRED] if job.mappings else ["-o", "repaired.owl"]
        return [bench.elog, "repair", *job.files, *output, "--json", *self.flags]

    def figures(self, bench: Bench, job: Job, folder: Path) -> Figures:
        keys = ("objective", "upper_bound", "total_weight", "rounds", "constraints")
        figures = numbers((folder / "stdout").read_text(), *keys)
        figures |= {"weight_kept": figures["objective"]} | weight_kept(job, folder)
        return figures | ({} if job.optimum is None else {"optimum": job.optimum})


class LogMap(Tool):
    """LogMap's repair facility."""

    program = "LogMap"

    def command(self, bench: Bench, job: Job) -> Command:
        return [*bench.peers.logmap, *job.files, str(job.mappings), Path(REPAIRED).stem]

    def figures(self, bench: Bench, job: Job, folder: Path) -> Figures:
        return weight_kept(job, folder)


class Classify(Tool):
    """`elog classify`."""

    def command(self, bench: Bench, job: Job) -> Command:
        return [bench.elog, "classify", *job.files, "--json"]

    def figures(self, bench: Bench, job: Job, folder: Path) -> Figures:
        return numbers((folder / "stdout").read_text(), "subsumptions")


class Elk(Tool):
    """ELK through the OWL API. The timed run only classifies; another one counts."""

    program = "ELK"

    def __init__(self) -> None:
        super().__init__()
        self.counts: Figures = {}

    def command(self, bench: Bench, job: Job) -> Command:
        return [*bench.peers.owl_api, "classify", *job.files]

    def figures(self, bench: Bench, job: Job, folder: Path) -> Figures:
        if not self.counts:
            self.counts = numbers(bench.output_of([*bench.peers.owl_api, "count", *job.files], folder), "subsumptions")
        return self.counts


class MarkovLogic(Tool):
    """`elog mln`."""

    def command(self, bench: Bench, job: Job) -> Command:
        program, evidence, *queries = job.files
        query: Command = ["-q", *queries] if queries else []
        return [bench.elog, "mln", program, "-e", evidence, *query, "--json", *self.flags]

    def figures(self, bench: Bench, job: Job, folder: Path) -> Figures:
        return numbers((folder / "stdout").read_text(), "objective", "upper_bound", "cost", "rounds", "constraints")


def unsatisfiable_left(bench: Bench, checker: str, runs: list[tuple[Job, Path]]) -> int:
    """Counts the unsatisfiable classes of each job's ontologies with the alignment in its folder."""
    merge: list[str | Path] = [*bench.peers.owl_api, "merge"]
    for job, folder in runs:
        pairs = sorted(alignment.inclusions(folder / REPAIRED))
        (folder / "inclusions.tsv").write_text("".join(f"{a}\t{b}\n" for a, b in pairs), encoding="utf-8")
        merge += [folder / "merged.owx", *job.files, folder / "inclusions.tsv"]
    bench.output_of(merge, runs[0][1])
    count = count_with_elk if checker == "ELK" else count_with_konclude
    return sum(count(bench, folder) for _, folder in runs)


def count_with_elk(bench: Bench, folder: Path) -> int:
    """The unsatisfiable classes of merged.owx, if it is within OWL 2 EL."""
    return int(json.loads(bench.output_of([*bench.peers.owl_api, "count", "merged.owx"], folder))["unsatisfiable"])


def count_with_konclude(bench: Bench, folder: Path) -> int:
    """The unsatisfiable classes of merged.owx, which are all its classes if it is inconsistent."""

    def classes(element: ElementTree.Element) -> set[str]:
        return {named.get("IRI", "") for named in element.iter(f"{{{OWL}}}Class")} - {""}

    # With one worker Konclude hangs, and it reports trouble only in its log.
    log = bench.output_of(
        [bench.peers.konclude, "classification", "-w", "2", "-i", "merged.owx", "-o", "out.owx"], folder
    )
    if "is inconsistent" in log:
        return len(classes(ElementTree.parse(folder / "merged.owx").getroot()))
    if "{error}" in log:
        raise NoAnswerError("Konclude reported an error")
    sets = map(classes, ElementTree.parse(folder / "out.owx").iter(f"{{{OWL}}}EquivalentClasses"))
    return sum(len(equivalent) - 1 for equivalent in sets if f"{OWL}Nothing" in equivalent)
