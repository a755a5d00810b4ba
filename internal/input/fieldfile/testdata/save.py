"""Saves fields as users of NumPy and pandas do, and prints how each file must be read."""
import json
import os
import sys

import numpy as np
import pandas as pd

os.chdir(sys.argv[1])
cases = []


def wave(m, x, y=0, z=0):
    return (np.cos(x) + 0.3 * np.sin(2 * x + y) + 0.2 * np.sin(y + 2 * z)) / (m + 1)


def grid(n, closed=False):
    return np.linspace(0, 2 * np.pi, n + closed, endpoint=closed)


def case(file, shape, warning="", modes=None, tolerance=1e-14, **options):
    cases.append(dict(file=file, shape=shape, warning=warning, modes=modes, tolerance=tolerance, options=options))
    return file


def clean(file, shape):
    """Any values, which must bring no warning."""
    return case(file, shape, tolerance=1e300)


x, closed = grid(32), grid(32, True)
u, one, three = wave(0, x), [1, 32], [3, 32]
members = np.array([wave(m, x) for m in range(3)])
many = np.array([wave(m, x) for m in range(100)])
random = np.random.default_rng(1)

# Endpoints
ENDPOINT = "endpoint = true"
np.save(case("sine.npy", [1, 33], ENDPOINT), np.sin(closed))
np.save(case("cosine.npy", [1, 33], ENDPOINT), np.cos(closed))
np.save(case("many-extrema.npy", [1, 31], ENDPOINT), np.cos(5 * grid(30, True)))
np.save(case("single.npy", [1, 4097], ENDPOINT), np.sin(3 * grid(4096, True).astype("f4")))
np.save(case("tails.npy", [1, 33], ENDPOINT), 1 / np.cosh(2 * (closed - np.pi)))
np.save(case("wrapped.npy", [5, 33], ENDPOINT), np.pad(random.normal(size=(5, 32)), ((0, 0), (0, 1)), "wrap"))
np.savetxt(case("rounded.txt", [1, 33], ENDPOINT), wave(0, closed), fmt="%.4f")
np.save(case("closed.npy", three, endpoint=[True]), [wave(m, closed) for m in range(3)])
np.save(case("closed-y.npy", [1, 12, 13], "along y repeats"), wave(0, *np.ix_(grid(12), grid(12, True))))
np.save(case("closed-y-stated.npy", [1, 12, 12], endpoint=[False, True]), wave(0, *np.ix_(grid(12), grid(12, True))))
cube = wave(0, *np.ix_(*[grid(8, True)] * 3))
np.save(case("cube.npy", [1, 9, 9, 9], "along x and y and z"), cube)
np.save(case("cube-stated.npy", [1, 8, 8, 8], endpoint=[True]), cube)

# Axes
plane = wave(0, *np.meshgrid(grid(24), grid(12)))
np.save(case("meshgrid.npy", [1, 12, 24], 'axes = "yx"', [8, 4]), plane)
np.savetxt(case("meshgrid.txt", [1, 24, 12], modes=[8, 4], axes="yx"), plane)
box = wave(0, *np.meshgrid(grid(16), grid(8), grid(6)))
np.save(case("box.npy", [1, 8, 16, 6], 'axes = "yxz"', [7, 3, 2]), box)
np.save(case("box-stated.npy", [1, 16, 8, 6], axes="zxy"), box.T)
stack = np.stack([plane / (m + 1) for m in range(3)], axis=-1)
np.save(case("stack.npy", [12, 24, 3], 'members = "columns"'), stack)
for order in "CF":
    np.save(case(f"stack-{order}.npy", [3, 24, 12], members="columns", axes="yx"), np.asarray(stack, order=order))
np.savetxt(case("points.txt", [1, 288, 3], "each row is a point"), np.c_[random.random((288, 2)), plane.ravel()])

# Columns
np.save(case("x-u.npy", one), np.c_[x, u])
np.save(case("u-x.npy", one), np.array([wave(0, closed), closed]).T)
np.save(case("x-u-single.npy", one, tolerance=1e-7), np.c_[x, u].astype("f4"))
np.save(case("x-above-u.npy", one), [x, u])
np.savetxt(case("x-u.txt", one, tolerance=1e-3), np.c_[closed, wave(0, closed)], fmt="%.3f")
np.savetxt(case("commented.csv", one), np.c_[0 * u, u], delimiter=",", header="ut u")
np.save(case("centred.npy", one, "set space.origin to -3.14159"), np.c_[x - np.pi, u])
np.save(case("other-box.npy", [32, 2], 'members = "columns"'), np.c_[2 * x, u])
np.save(case("narrow.npy", [32, 3], 'members = "columns"'), members.T)
np.save(case("narrow-noise.npy", [256, 10], 'members = "columns"'), random.normal(size=(256, 10)))
np.save(case("transposed.npy", [32, 100], 'members = "columns"'), many.T)
np.save(case("transposed-stated.npy", [100, 32], members="columns"), many.T)
np.save(case("index.npy", [3, 33], "index"), pd.DataFrame(members).reset_index().values)

# Archives
np.savez(case("named.npz", three), u=members, ut=0 * members)
np.savez(case("unnamed.npz", one), u)
np.savez(case("chosen.npz", one, variable="arr_1"), 0 * u, u)
np.savez_compressed(case("compressed.npz", one), x=closed, psi=wave(0, closed))
np.savez(case("coordinates.npz", [1, 24, 12]), x=grid(24), y=grid(12), u=plane)

# pandas
for index in (True, False):
    for header in (True, False):
        for separator, decimal in (",.", ";,", "\t."):
            style = dict(index=index, header=header, sep=separator, decimal=decimal)
            tag = f"-{index}-{header}-{ord(separator)}.csv"
            pd.DataFrame(members).to_csv(case("rows" + tag, three), **style)
            pd.Series(u).to_csv(case("series" + tag, one), **style)
            pd.Series(np.sin(x)).to_csv(clean("sine" + tag, one), **style)
            pd.DataFrame(np.c_[x, u]).to_csv(case("x-u" + tag, one), **style)
            pd.DataFrame(members.T).to_csv(case("columns" + tag, three, members="columns"), **style)
            pd.DataFrame(plane.T).to_csv(case("plane" + tag, [1, 24, 12]), **style)
            if header:
                pd.DataFrame({"ut": 0 * u, "u": u}).to_csv(case("named" + tag, one), **style)
pd.Series(u, index=x).to_csv(case("x-as-index.csv", one))
pd.DataFrame({"x": x, "u": u}).set_index("x").to_csv(case("x-as-named-index.csv", one))
pd.DataFrame(members, columns=x).to_csv(case("x-as-headings.csv", three, members="rows"), index=False)
pd.DataFrame(members, columns=x).to_csv(case("x-and-index.csv", three))
pd.Series(u).to_csv(case("short-series.csv", [1, 33], "heading"), index=False, float_format="%g")
pd.DataFrame((100 * members).astype(int)).to_csv(case("integers.csv", [4, 32], "headings"), index=False)
pd.DataFrame(members).to_csv(case("read-and-saved-again.csv", three), index_label="Unnamed: 0")
pd.Series(u).to_csv(case("quoted.csv", one), index=False, quoting=1)
pd.DataFrame(random.normal(size=(5, 32))).to_csv(case("noise.csv", [5, 33], "index"), header=False)
pd.Series(random.normal(size=32)).to_csv(case("noise-series.csv", [1, 33], "heading"), index=False)

# Clean data that resemble a slip
pulse = np.exp(-8 * (x - np.pi) ** 2)
np.save(clean("pulse.npy", one), pulse)
np.savetxt(clean("pulse.txt", one), pulse, fmt="%.6f")
np.savetxt(clean("sine.txt", [1, 30]), np.sin(grid(30)), fmt="%g")
np.savetxt(clean("flat-top.txt", [1, 1024]), np.cos(grid(1024)), fmt="%.4f")
np.save(clean("constant.npy", one), np.ones(32))
np.save(clean("square.npy", one), np.abs(x - np.pi) < 1)
np.save(clean("spins.npy", [1, 256]), np.r_[1, -1, random.choice([-1, 1], 252), -1, 1])
np.save(clean("midway.npy", one), np.cos(x + np.pi / 32))
np.save(clean("constant-in-y.npy", [1, 32, 8]), np.outer(u, np.ones(8)))
np.save(clean("noise.npy", [200, 32]), random.normal(size=(200, 32)))
np.save(clean("phases.npy", [500, 32]), np.cos(x + grid(500)[:, None]))
np.save(clean("sweep.npy", [100, 32]), np.outer(np.linspace(0, 2 * np.pi, 100), np.cos(x)))
np.savetxt(clean("amplitudes.csv", three), np.outer([1, 2, 3], np.cos(x)), fmt="%.15g", delimiter=",")
np.save(clean("amplitudes.npy", [5, 32]), np.outer(range(5), np.cos(3 * x)))

np.savetxt(case("closed-amplitudes.csv", [3, 33], ENDPOINT), np.outer([1, 2, 3], np.cos(closed)), fmt="%.15g", delimiter=",")
np.savetxt(case("closed-sine.txt", [1, 31], ENDPOINT), np.sin(grid(30, True)), fmt="%.15g")

print(json.dumps(cases))
