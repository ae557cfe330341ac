"""The inner loop of corrected colour: from three reflectances to red, green and blue, in one pass."""

import numpy as np

from fy_satpy.core.arrays import Array
from fy_satpy.kernels.compiled import ONE, ZERO, Real, compiled, inlined

_F = np.float32
_CLEAR, _OVERCAST = _F(15), _F(75)  # red reflectance in %; cloud hides the air below it
_FLOOR = _F(0.12)  # of what the satellite saw: a band that reads too low leaves the sea dark, but not black
_BEYOND_WHITE = _F(199)
_RED_EDGE = _F(0.11)  # of the near infrared's excess over red, which a wide red band takes in
_BETWEEN = _F(0.42)  # sea, haze and soil have spectra that sag, so green lies nearer the darker of red and blue
_LEAF = _F(0.125)  # the green of full vegetation, as a share of that excess
_BARE, _LUSH = _F(0.15), _F(0.55)  # vegetation indices


@inlined
def _unit(value: Real) -> Real:
    return min(max(value, ZERO), ONE)


@inlined
def _cleared(seen: Real, haze: Real, loss: Real, clear: Real) -> Real:
    return max((seen - clear * haze) / (ONE - clear * loss), _FLOOR * seen, ZERO)


@inlined
def _with_green(red: Real, blue: Real, infrared: Real) -> tuple[Real, Real, Real]:
    excess = max(infrared - red, ZERO)
    vegetation = _unit((excess / (infrared + red + _F(0.001)) - _BARE) * (ONE / (_LUSH - _BARE)))
    red = max(red - _RED_EDGE * excess, _F(0.6) * red)
    return red, min(red, blue) + _BETWEEN * abs(red - blue) + _LEAF * vegetation * excess, blue


@compiled
def clear(
    first: Array,
    second: Array,
    third: Array,
    terms: Array,
    down: Array,
    across: Array,
    style: Array,
    rgb: Array,
    lines: Array,
) -> None:
    """Fill `rgb` with the bands over the sun's cosine, without haze, and faded into the night.

    `terms` are those of `air.terms` at nodes, then 1; all are 0 at a node without angles. `down` and `across` hold
    each pixel's node before, node after, and share of the second. `style` is the red band's place among the three,
    and whether they are red, blue and near infrared, from which green is to be made. `lines` is room for three
    lines of the terms.
    """
    width = rgb.shape[2]
    wide, here, node = lines[:2], lines[2], -1
    red_place, makes_green = style[0], style[1]
    for row in range(rgb.shape[1]):
        if down[0, row] + down[1, row] != node:
            node = int(down[0, row] + down[1, row])
            for side in range(2):
                for term in range(9):
                    line = terms[term, int(down[side, row])]
                    for col in range(width):
                        left = line[np.uint32(across[0, col])]
                        wide[side, term, col] = left + across[2, col] * (line[np.uint32(across[1, col])] - left)
        share = down[2, row]
        for term in range(9):
            upper, lower, mixed = wide[0, term], wide[1, term], here[term]
            for col in range(width):
                mixed[col] = upper[col] + share * (lower[col] - upper[col])
        a, b, c = first[row], second[row], third[row]
        for col in range(width):
            known = ONE / here[8, col]
            gain, fade = here[0, col] * known, here[1, col] * known
            x, y, z = a[col] * gain, b[col] * gain, c[col] * gain
            red = x - here[2, col] * known if red_place == 0 else z - here[4, col] * known
            sky = _unit((_OVERCAST - red) * (ONE / (_OVERCAST - _CLEAR))) * known
            missing = (x + y + z) * ZERO
            x = _cleared(x, here[2, col], here[5, col], sky)
            y = _cleared(y, here[3, col], here[6, col], sky)
            z = _cleared(z, here[4, col], here[7, col], sky)
            if makes_green:
                x, y, z = _with_green(x, y, z)
            if max(a[col], b[col], c[col]) > _BEYOND_WHITE:
                x = y = z = _BEYOND_WHITE
            here[2, col], here[3, col], here[4, col] = x * fade + missing, y * fade + missing, z * fade + missing
        for band in range(3):
            result, colour = rgb[band, row], here[2 + band]
            for col in range(width):
                result[col] = colour[col]
