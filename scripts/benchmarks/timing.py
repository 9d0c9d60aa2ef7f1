"""Runs commands in turns, and prints their median time and peak memory."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass, field
from pathlib import Path

ROUNDS = int(os.environ.get("RUNS", "30"))
PEER_ROUNDS = int(os.environ.get("PEER_RUNS", os.environ.get("REDOCLY_RUNS", "3")))


@dataclass
class Run:
    name: str
    folder: Path
    command: list[str | Path]
    # The run that this one's time is divided by.
    reference: "Run | None" = None
    rounds: int = ROUNDS
    seconds: list[float] = field(default_factory=list)
    megabytes: float = 0

    def once(self) -> float:
        with tempfile.TemporaryFile() as log:
            start = time.perf_counter()
            process = subprocess.Popen(self.command, cwd=self.folder, stdout=subprocess.DEVNULL, stderr=log)
            _, status, usage = os.wait4(process.pid, 0)
            elapsed = time.perf_counter() - start
            process.returncode = os.waitstatus_to_exitcode(status)
            # Exit code 1 only means findings.
            if process.returncode not in (0, 1):
                log.seek(0)
                sys.exit(f"benchmark: {self.name}: {log.read().decode(errors='replace')[-500:]}")
        bytes_in_unit = 1 if sys.platform == "darwin" else 1024
        self.megabytes = max(self.megabytes, usage.ru_maxrss * bytes_in_unit / 1e6)
        return elapsed

    def median(self) -> float:
        return statistics.median(self.seconds)


def with_references(runs: list[Run], wanted: str) -> list[Run]:
    names = {run.name for run in runs if wanted in run.name}
    for run in reversed(runs):
        if run.name in names and run.reference:
            names.add(run.reference.name)
    return [run for run in runs if run.name in names]


def take_turns(runs: list[Run]) -> None:
    """A shared machine changes its speed by more than the ratios allow, so no run has a stretch of its own."""
    all_rounds = max((run.rounds for run in runs), default=0)
    for number in range(all_rounds):
        print(f"round {number + 1} of {all_rounds}", end="\r", file=sys.stderr)
        for run in runs:
            # A run with fewer rounds has them spread evenly.
            if number * run.rounds % all_rounds >= run.rounds:
                continue
            # A short run would otherwise pay for the caches and memory that the command before it took over.
            if not run.seconds or run.seconds[0] < 1.5:
                run.once()
            run.seconds.append(run.once())
    print(file=sys.stderr)


def print_table(runs: list[Run]) -> None:
    print(f"{'run':<56} {'median ms':>10} {'peak MB':>8} {'time':>8}  compared with")
    for run in runs:
        line = f"{run.name:<56} {run.median() * 1000:>10.1f} {run.megabytes:>8.0f}"
        if run.reference:
            line += f" {run.median() / run.reference.median():>7.2f}x  {run.reference.name}"
        print(line)
