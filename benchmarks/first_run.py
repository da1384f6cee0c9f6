"""`invroute evaluate` on the real routes: the first time, with nothing imported or compiled, and then again.

python -m benchmarks.first_run [DATA]
"""

import json
import os
import statistics
import subprocess
import sys
import tempfile
import time

REPEATS = 3


def evaluate(data: str, folder: str) -> tuple[float, float, dict]:
    """Seconds, peak megabytes and the result of one whole process."""
    environment = {**os.environ, "INVROUTE_HOME": f"{folder}/store", "NUMBA_CACHE_DIR": f"{folder}/compiled"}
    command = [sys.executable, "-m", "invroute", "evaluate", data, "--json"]
    started = time.perf_counter()
    with subprocess.Popen(command, env=environment, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        result = json.load(process.stdout)
        _, _, usage = os.wait4(process.pid, 0)
    return time.perf_counter() - started, usage.ru_maxrss / 1024, result


def main(data: str = "../shared/data/amazon") -> None:
    with tempfile.TemporaryDirectory() as folder:
        first, *later = [evaluate(data, folder) for _ in range(1 + REPEATS)]
    print(f"score {first[2]['score']:.4f} on {first[2]['routes']} routes")
    print(f"first run:  {first[0]:5.1f} s (target 60), {first[1]:.0f} MB (target 1000)")
    seconds, memory = statistics.median(run[0] for run in later), max(run[1] for run in later)
    print(f"later runs: {seconds:5.1f} s (target 20), {memory:.0f} MB (target 1000)")


if __name__ == "__main__":
    main(*sys.argv[1:])
