"""Writes states.json beside this file: final states from qwref in up to three dimensions.

Run it with `python3 -B make_states.py`. Each case states its problem in the expression language of
job files, so that NumPy and the solver read the same text. A large state is kept at every
`stride`-th point only: a wrong mode shows at all of them, and the norm covers the rest.
"""
import json
import pathlib

import numpy as np

from qwref import Problem, sinc

KEPT_POINTS = 24
FUNCTIONS = dict(sin=np.sin, cos=np.cos, tanh=np.tanh, exp=np.exp, abs=np.abs, sinc=sinc)
CUSTOM = dict(c1=0.3, bbar="sinc(xi)/2", b="1/(1+xi)")

# name -> a, and g in 1, 2 and 3 dimensions. Each asks for another set of transforms.
EQUATIONS = {
    "paper": ("u", ["ux^2+u^3", "ux^2+uy^2/2+u^3", "ux^2+uy^2/2-uz*ux+u^3"]),
    "general": ("sin(u)", ["tanh(u)*ux", "tanh(u)*ux+u*uy", "tanh(u)*ux+u*uy+uz^2"]),
    "semilinear": ("0", ["u-sin(u)"] * 3),
    "product": ("u^2", ["0"] * 3),
    "affine": ("0.5-u", ["u*ux", "u*uy", "u*uz"]),
}

# modes, padded points or None, equation, method, order
CASES = [
    ([3, 4, 2], None, "paper", "ti1", 2),
    ([2, 2, 5], None, "general", "nti", 4),
    ([1, 1, 1], None, "affine", "ti2", 2),
    ([4, 3, 3], [15, 10, 12], "general", "ti3", 2),
    ([3, 2, 4], [7, 5, 9], "semilinear", "custom", 2),
    ([6, 3], None, "affine", "impulse", 2),
    ([3, 8], None, "product", "hairer-lubich", 2),
    ([5, 7], [16, 23], "paper", "grimm-hochbruck", 2),
    ([21], None, "affine", "ti1", 2),
    ([30], None, "product", "ti2", 2),
    ([20], [41], "general", "ti3", 2),
    ([341], None, "paper", "ti1", 2),  # 683 is prime
    ([2048], None, "paper", "ti1", 2),  # 17 * 241
    ([3280], None, "general", "nti", 2),  # 3^8
    ([4095], None, "general", "ti3", 2),  # 8191 is prime
    ([4098], None, "affine", "custom", 2),  # 7 * 1171
    ([5461], [16384], "paper", "ti1", 2),
    ([2500], [7507], "general", "ti2", 2),  # prime
    ([3000], [6006], "semilinear", "ti1", 4),
    ([21845], [65536], "paper", "impulse", 2),
    ([32, 32], None, "paper", "ti1", 2),
    ([64, 21], None, "general", "nti", 2),
    ([18, 75], None, "affine", "ti2", 4),
    ([1, 900], None, "paper", "ti3", 2),
    ([900, 1], None, "product", "ti1", 2),
    ([42, 42], [128, 128], "paper", "ti1", 2),
    ([50, 33], [101, 134], "general", "custom", 2),
    ([30, 70], [96, 141], "semilinear", "grimm-hochbruck", 2),
    ([12, 9, 14], None, "paper", "ti1", 2),
    ([8, 15, 6], None, "general", "nti", 2),
    ([20, 1, 33], None, "affine", "ti3", 2),
    ([21, 21, 21], [64, 64, 64], "paper", "ti1", 2),
    ([11, 7, 13], [34, 15, 41], "general", "ti2", 2),
]


def evaluate(source, **variables):
    return eval(source.replace("^", "**"), FUNCTIONS | variables)


def state(modes, points, equation, method, order):
    dims = len(modes)
    a, g = EQUATIONS[equation][0], EQUATIONS[equation][1][dims - 1]
    # The box grows with K, so that the last mode matters and Δu does not amplify rounding.
    length = [(1.5 + axis / 4) * k for axis, k in enumerate(modes)]
    kappa, mass, step, steps = 0.25, 0.0 if equation == "general" else 1.5, 0.125, 3
    p = Problem(modes, lambda u: evaluate(a, u=u),
                lambda *fields: evaluate(g, **dict(zip(["u", "ux", "uy", "uz"], fields))),
                kappa, mass, length, points)

    # Chirps spread the field over the box. They are odd in j, and exact in floating point.
    indices = ["j"] if dims == 1 else ["jx", "jy", "jz"][:dims]
    size = f"{np.prod(p.nodes) ** -0.5:.2g}/(2+k^2)"
    phases = ["+".join(f"{j}*abs({j})*{rate + 6 * axis}/64" for axis, j in enumerate(indices)) for rate in (37, 11)]
    variables = dict(zip(indices, p.j), k=np.sqrt(p.k2))
    u, ut = (evaluate(size, **variables) * np.exp(1j * evaluate(phase, **variables)) for phase in phases)

    custom = CUSTOM if method == "custom" else {}
    rule = method
    if custom:
        rule = custom["c1"], lambda xi: evaluate(custom["bbar"], xi=xi), lambda xi: evaluate(custom["b"], xi=xi)
    u, ut = (p.advance if order == 2 else p.advance_order4)(rule, u, ut, step, steps)

    stride = int(np.prod(p.nodes)) // KEPT_POINTS + 1
    return dict(about=equation, a=a, g=g, kappa=kappa, mass=mass, modes=modes, length=length, grid=points,
                method=method, **custom, order=order, step=step, steps=steps, size=size, phases=phases,
                norm=p.norm(u, ut), stride=stride,
                u=p.values(u).ravel()[::stride].tolist(), ut=p.values(ut).ravel()[::stride].tolist())


lines = ",\n".join(json.dumps(state(*case)) for case in CASES)
pathlib.Path(__file__).with_name("states.json").write_text(f"[\n{lines}\n]\n")
