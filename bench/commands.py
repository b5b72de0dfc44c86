"""Running commands, and timing them against each other."""
import os
import resource
import shlex
import statistics
import subprocess
import tempfile
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

Command = Sequence[str | Path]

BUILD = Path(__file__).resolve().parent.parent / "build"
FRACTILE = os.environ.get("FRACTILE", str(BUILD / "fractile"))


@dataclass(frozen=True)
class Cost:
    seconds: float
    peak_bytes: int


def fractile(command: str, source: Path, target: Path, *flags: str, threads: int = 1) -> Command:
    return [FRACTILE, command, source, "-o", target, "--force", "--quiet", "--device", "cpu",
            "--threads", str(threads), *flags]


def run(command: Command, **environment: str) -> str:
    """The command's output. If it fails, so does the benchmark."""
    done = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, text=True,
                          errors="replace", env=os.environ | environment if environment else None)
    if done.returncode != 0:
        raise SystemExit(f"this failed: {shlex.join(map(str, command))}\n{done.stderr}")
    return done.stdout


def cpu_seconds(command: Command) -> float:
    """Unlike the clock, this stays meaningful while other pictures are being measured."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    run(command)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def wall_seconds(command: Command) -> float:
    os.sync()  # or it would wait for the disk to take what the last command wrote
    start = time.perf_counter()
    run(command)
    return time.perf_counter() - start


def weighed_run(command: Command) -> Cost:
    """Goes through GNU time: a child of Python starts with Python's own peak memory."""
    with tempfile.NamedTemporaryFile("r") as report:
        seconds = wall_seconds(["/usr/bin/time", "-f", "%M", "-o", report.name, *command])
        return Cost(seconds, int(report.read()) * 1024)


def race(commands: Mapping[str, Command], rounds: int) -> dict[str, Cost]:
    """Median times. The commands take turns, so that a slow spell hits them all."""
    first = {name: weighed_run(command) for name, command in commands.items()}
    times = {name: [cost.seconds] for name, cost in first.items()}
    for _ in range(rounds - 1):
        for name, command in commands.items():
            times[name].append(wall_seconds(command))
    return {name: Cost(statistics.median(times[name]), first[name].peak_bytes) for name in times}
