"""Prints the largest error of each function, in ulps of mpmath's 200-bit value.

Each line of input is a name, a result and the arguments, in hexadecimal.
Each line of output is a name, the error and the arguments that gave it.
"""
import math
import sys

import mpmath

mpmath.mp.prec = 200
OVERFLOW = mpmath.mpf(2) ** 1024


def ulps(result, exact):
    if math.isnan(result):
        return math.inf
    exact = max(-OVERFLOW, min(OVERFLOW, exact))
    result = max(-OVERFLOW, min(OVERFLOW, mpmath.mpf(result)))
    exponent = mpmath.frexp(exact)[1] if exact else -1074
    return float(mpmath.ldexp(abs(result - exact), -max(min(exponent, 1024) - 53, -1074)))


worst = {}
for line in sys.stdin:
    name, *numbers = line.split()
    result, *arguments = map(float.fromhex, numbers)
    error = ulps(result, getattr(mpmath, name)(*arguments))
    worst[name] = max(worst.get(name, (0, arguments)), (error, arguments))
for name, (error, arguments) in worst.items():
    print(name, error, *arguments)
