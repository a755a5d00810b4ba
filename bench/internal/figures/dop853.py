"""Times SciPy's DOP853 on the modes of a store's first member, and measures that member's error.

Arguments: the store, f as a NumPy expression of u, ux and uxx, the mass, the box, the points, the error to reach.
"""
import json
import sys
import time

import numpy as np
import zarr
from scipy.integrate import solve_ivp

store, source = zarr.open(sys.argv[1], mode="r"), sys.argv[2]
mass, length, points, goal = float(sys.argv[3]), float(sys.argv[4]), int(sys.argv[5]), float(sys.argv[6])
force = compile(source, "f", "eval")
start, result = (np.array([store[name][0, saved] for name in ("u_hat", "ut_hat")]) for saved in (0, -1))
k = 2 * np.pi / length * np.arange(start.shape[1])
factors = {name: factor for name, factor in dict(u=1, ux=1j * k, uxx=-k * k).items() if name in force.co_names}
stiffness = k * k + mass * mass


def slope(_, flat):
    u, ut = flat.view(complex).reshape(2, -1, len(k))
    values = {name: np.fft.irfft(factor * u, points, norm="forward") for name, factor in factors.items()}
    f = np.fft.rfft(eval(force, {"sin": np.sin}, values), norm="forward")[:, : len(k)]
    return np.concatenate([ut, f - stiffness * u]).view(float).ravel()


def solve(rtol, members=1):
    """Returns the last state, and the seconds per member."""
    flat = np.repeat(start[:, None], members, axis=1).view(float).ravel()
    began, end = time.perf_counter(), store["time"][-1]
    last = solve_ivp(slope, (0, end), flat, "DOP853", t_eval=[end], rtol=rtol, atol=rtol / 100).y[:, 0]
    return np.ascontiguousarray(last).view(complex).reshape(2, members, -1)[:, 0], (time.perf_counter() - began) / members


def norm(state):
    return np.sqrt(np.sum(np.where(k > 0, 2, 1) * ((1 + k * k) * abs(state[0]) ** 2 + abs(state[1]) ** 2)))


exact, _ = solve(1e-13)


def error(state):
    return norm(state - exact) / max(norm(start), norm(exact))


rtol = 10 * goal
while not error(solve(rtol)[0]) <= goal:
    rtol /= 2
seconds = min(solve(rtol, members)[1] for members in (1, 1, 16, 16))
print(json.dumps(dict(Seconds=seconds, ErrorOfStore=error(result))))
