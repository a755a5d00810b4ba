"""Writes splittings.json beside this file: final states of the splitting methods, from systems.py.

Run it with `python3 -B make_splittings.py`. The entries have the form of those in states.json.
"""
import json
import pathlib

import numpy as np

from qwref import sinc
from systems import Field, System

OWN = {
    "first order": ([0.3, 0.7], [1], "1"),
    "kick first": ([0, 0.4, 0.6], [0.25, 0.75], "sinc(xi)"),
    "kick last": ([0.7, 0.3, 0], [0.6, 0.4], "1/(1+xi^2)"),
    "kicks together": ([0, 0.5, 0, 0.5, 0], [0.2, 0.7, -0.1, 0.2], "sinc(xi/2)"),
}
SPACES = [([21], None), ([5, 7], [16, 24]), ([600], [1920])]


def evaluate(source, **variables):
    return eval(source.replace("^", "**"), dict(sin=np.sin, abs=np.abs, sinc=sinc) | variables)


def state(name, modes, points):
    length = [(1.5 + axis / 4) * k for axis, k in enumerate(modes)]
    kappa, mass, step, steps = 0.25, 1.5, 0.375, 3
    field = Field(a=lambda s: s.u, g=lambda s: s.u_x**2 - np.sin(s.u), mass=mass)
    system = System(modes, {"u": field}, kappa, length, points=points)
    space = system.space

    indices = ["j"] if len(modes) == 1 else ["jx", "jy"]
    size = f"{np.prod(space.nodes) ** -0.5:.2g}/(2+k^2)"
    phases = ["+".join(f"{j}*abs({j})*{rate + 6 * axis}/64" for axis, j in enumerate(indices)) for rate in (37, 11)]
    variables = dict(zip(indices, space.j), k=system.k)
    u, ut = ({"u": evaluate(size, **variables) * np.exp(1j * evaluate(phase, **variables))} for phase in phases)

    rule, keys = name, dict(method=name)
    if name in OWN:
        rotations, kicks, source = OWN[name]
        rule = rotations, kicks, np.ones_like, lambda xi: evaluate(source, xi=xi) + 0 * xi
        keys = dict(method="splitting", rotations=rotations, kicks=kicks, filter=source)
    u, ut = (part["u"] for part in system.advance(rule, u, ut, step, steps))

    stride = int(np.prod(space.nodes)) // 12 + 1
    return dict(about=name, a="u", g="ux^2-sin(u)", kappa=kappa, mass=mass, modes=modes, length=length, grid=points, **keys,
                step=step, steps=steps, size=size, phases=phases, norm=space.norm(u, ut), stride=stride,
                u=space.values(u).ravel()[::stride].tolist(), ut=space.values(ut).ravel()[::stride].tolist())


names = ["strang", "saba2", "bm4", "bm6", "aba1064", *OWN]
lines = ",\n".join(json.dumps(state(name, *space)) for name in names for space in SPACES)
pathlib.Path(__file__).with_name("splittings.json").write_text(f"[\n{lines}\n]\n")
