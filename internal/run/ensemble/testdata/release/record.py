"""Records what the first release computes: python3 record.py QWBENCH

QWBENCH is that release's binary, built from commit 4eadd4a. Each job in stores/ gets an
archive with a finished store and an interrupted one, and examples/ gets values.json.
"""

import json
import re
import shutil
import signal
import subprocess
import sys
import tempfile
import time
import zipfile
from pathlib import Path

import numpy as np
import zarr

HERE = Path(__file__).parent
QWBENCH = sys.argv[1]
SAMPLES = 23  # of each variable

# These keep the tests short, and end phi4 before its chaos amplifies the rounding.
SETS = {
    "ensemble": ["ensemble.members=64", "time.end=10"],
    "phi4": ["ensemble.members=16", "time.end=40"],
    "domains": ["time.end=2"],
}


def command(job, store, *more):
    return [QWBENCH, "run", job, "-o", store, "--workers", "1", *more]


def interrupt(job, store):
    """Stops a run about halfway, with members in mid-flight. The portable backend leaves time to."""
    slow = command(job, store, "--backend", "portable")
    began = time.monotonic()
    subprocess.run(slow, check=True, capture_output=True)
    whole = time.monotonic() - began
    for attempt in range(100):
        shutil.rmtree(store, ignore_errors=True)
        run = subprocess.Popen(slow, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
        time.sleep(whole * (0.3 + attempt % 10 / 20))
        run.send_signal(signal.SIGTERM)
        done = re.search(r"(\d+)(\.\d+)?%", run.communicate()[0])
        if run.returncode == 75 and done and 55 <= int(done[1]) <= 90 and any(store.glob(".qwave/checkpoints/*")):
            shutil.rmtree(store / ".qwave/launches")  # it holds the job's path
            return
    sys.exit(f"could not interrupt {job}")


def record_stores(job):
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        subprocess.run(command(job, folder / "finished.zarr"), check=True, capture_output=True)
        interrupt(job, folder / "interrupted.zarr")
        with zipfile.ZipFile(job.with_suffix(".zip"), "w", zipfile.ZIP_DEFLATED) as archive:
            for path in sorted(folder.rglob("*")):
                archive.write(path, path.relative_to(folder))


def sample_example(job):
    sets = SETS.get(job.stem, [])
    with tempfile.TemporaryDirectory() as folder:
        store = f"{folder}/out.zarr"
        subprocess.run(command(job, store, *(f"--set={s}" for s in sets)), check=True, capture_output=True)
        variables = {}
        for name, array in zarr.open_consolidated(store, mode="r").arrays():
            values = array[...].ravel().astype(float)
            at = np.unique(np.linspace(0, values.size - 1, SAMPLES).astype(int))
            if name != "t_failed":  # all NaN
                variables[name] = dict(size=values.size, largest=abs(values).max(), at=at.tolist(), values=values[at].tolist())
    return dict(sets=sets, variables=variables)


for job in sorted(HERE.glob("stores/*.toml")):
    record_stores(job)
examples = {job.stem: sample_example(job) for job in sorted(HERE.glob("examples/*.toml"))}
(HERE / "examples/values.json").write_text(json.dumps(examples).replace("}, ", "},\n") + "\n")
