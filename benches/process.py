"""Runs one program and measures the whole process."""

import os
import resource
import signal
import subprocess
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from threading import Timer

Command = Sequence[str | Path]


class BenchmarkError(Exception):
    """Something that the user must put right."""


@dataclass
class Usage:
    """What a run cost."""

    wall_seconds: float
    cpu_seconds: float
    peak_megabytes: float


class NoAnswerError(Exception):
    """A tool failed or ran out of time, which is a result too."""


def cpu_of_children() -> float:
    """User and system time of all finished child processes."""
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def measure(gnu_time: Path, command: Command, folder: Path, timeout: float) -> Usage:
    """Runs `command` in `folder`, where it leaves the files stdout and stderr.

    Peak memory comes from GNU time, since a direct child would inherit this interpreter's own peak.
    """
    with (folder / "stdout").open("wb") as stdout, (folder / "stderr").open("wb") as stderr:
        cpu, started = cpu_of_children(), time.perf_counter()
        child = subprocess.Popen(
            [gnu_time, "--format=%M", "--output=kilobytes", *command],
            cwd=folder,
            stdin=subprocess.DEVNULL,
            stdout=stdout,
            stderr=stderr,
            start_new_session=True,
        )
        # Popen.wait with a timeout polls, which would blur runs of a few milliseconds.
        alarm = Timer(timeout, os.killpg, (child.pid, signal.SIGKILL))
        alarm.start()
        try:
            status = child.wait()
        finally:
            alarm.cancel()
            if child.poll() is None:
                os.killpg(child.pid, signal.SIGKILL)
        wall = time.perf_counter() - started
    if wall >= timeout:
        raise NoAnswerError(f"no answer in {timeout:g} s")
    if status != 0:
        lines = (folder / "stderr").read_text(errors="replace").strip().splitlines()
        cause = next((line for line in lines if line.startswith(("error", "Exception"))), "".join(lines[-1:]))
        raise NoAnswerError(f"exit status {status}: {cause[:160]}")
    kilobytes = int((folder / "kilobytes").read_text().split()[-1])
    return Usage(wall, cpu_of_children() - cpu, kilobytes / 1024)


def require(command: Command, folder: Path | None = None) -> str:
    """Runs a step of the set-up and returns its output."""
    words = " ".join(map(str, command))
    try:
        done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    except FileNotFoundError as error:
        raise BenchmarkError(f"{command[0]} is not installed, and is needed for: {words}") from error
    if done.returncode != 0:
        raise BenchmarkError(f"this failed: {words}\n{done.stderr.strip()}")
    return done.stdout
