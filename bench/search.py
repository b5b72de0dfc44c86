"""The exhaustive search beside OpenBLAS's bare products."""
import json
import statistics
import tempfile
from pathlib import Path

from .commands import BUILD, FRACTILE, fractile, run, wall_seconds
from .report import say, table

SGEMM = BUILD / "bench/sgemm"
PICTURE = BUILD.parent / "samples/camera.png"
COMPARISONS = 4096 * 62001 * 8  # its 8x8 ranges, its domains at a step of 2, and the isometries

WHOLE_COMMAND = "`encode --classic --domain-step 2`"

# OpenBLAS's kernels for the same instructions as each tier.
KERNELS = {"avx2": "Haswell", "avx512": "SkylakeX", "avx512-vnni": "SkylakeX"}

Rates = dict[str, float]  # comparisons a second


def search_rates() -> tuple[Rates, list[str]]:
    """Also the SIMD tiers among them, the best last."""
    lines = run([FRACTILE, "bench", PICTURE, "--search-only", "--json", "--threads", "1",
                 "--seconds", "5"], POCL_MAX_PTHREAD_COUNT="1", POCL_CPU_MAX_CU_COUNT="1")
    rates, tiers = {}, []
    for row in map(json.loads, lines.splitlines()):
        if row["simd"]:
            tiers.append(row["simd"])
        name = row["simd"] or f"OpenCL on a {row['type'].upper()}: {row['name']}"
        rates[name] = row["search"]["comparisons_per_second"]
    return rates, tiers


def command_rate() -> float:
    with tempfile.TemporaryDirectory() as folder:
        coded = Path(folder, "coded.fic")
        return COMPARISONS / wall_seconds(
            fractile("encode", PICTURE, coded, "--classic", "--domain-step", "2"))


def sgemm_rates(tiers: list[str]) -> Rates:
    """On a processor with none of the tiers above, OpenBLAS chooses its kernels itself."""
    kernels = dict.fromkeys(KERNELS[tier] for tier in tiers if tier in KERNELS)
    results = [json.loads(run([SGEMM], **environment))
               for environment in [{"OPENBLAS_CORETYPE": name} for name in kernels] or [{}]]
    return {result["kernels"]: result["comparisons_per_second"] for result in results}


def measure_round() -> tuple[Rates, Rates]:
    ours, tiers = search_rates()
    ours[f"{WHOLE_COMMAND}, {tiers[-1]}"] = command_rate()
    return ours, sgemm_rates(tiers) if SGEMM.exists() else {}


def medians(rounds: tuple[Rates, ...]) -> Rates:
    return {name: statistics.median(rates[name] for rates in rounds) for name in rounds[0]}


def table_row(name: str, rate: float, baselines: Rates) -> list[str]:
    """What is not a tier is set against the widest kernels."""
    if not baselines:
        return [name, f"{rate / 1e9:.2f}", ""]
    kernels = KERNELS[name] if KERNELS.get(name) in baselines else list(baselines)[-1]
    return [name, f"{rate / 1e9:.2f}", f"{rate / baselines[kernels]:.1f} ({kernels})"]


def report(rounds: int) -> None:
    say("search" if SGEMM.exists() else "search: without OpenBLAS there is no baseline")
    ours, baselines = map(medians, zip(*(measure_round() for _ in range(rounds))))
    table("The exhaustive search, on one thread:",
          ["", "Billion comparisons a second", "Over sgemm"],
          [[f"sgemm, {kernels} kernels", f"{rate / 1e9:.2f}", ""]
           for kernels, rate in baselines.items()]
          + [table_row(name, rate, baselines) for name, rate in ours.items()])
