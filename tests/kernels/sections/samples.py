"""Sections that several tests share."""

import numpy as np

ELL = {
    "outline": [[0, 0], [700, 0], [700, 250], [300, 250], [300, 650], [0, 650]],
    "bars": [[50, 50, 491], [650, 50, 491], [650, 200, 314], [250, 600, 314], [50, 600, 201]],
}
BOX = {
    "outline": [[0, 0], [0, 900], [1200, 900], [1000, 0]],
    "holes": [[[200, 200], [800, 200], [900, 700], [200, 700]]],
    "bars": [[60, 60, 804], [940, 60, 804], [60, 840, 491], [1100, 840, 491]],
    "tendons": [[500, 100, 1400, 0.005]],
}
RECTANGLE = {
    "outline": [[0, 0], [400, 0], [400, 600], [0, 600]],
    "bars": [[x, y, 491] for x in (60, 200, 340) for y in (60, 300, 540) if (x, y) != (200, 300)],
}
AS_NAMED = dict(b=400, h=600, n_b=3, n_h=3, cover_to_centre=60, bar_area=491)
UNFACTORED = dict(gamma_c=1, gamma_s=1)


def moved(section, matrix, shift):
    def points(rows):
        return [[*(np.array(matrix) @ row[:2] + shift).tolist(), *row[2:]] for row in rows]

    return {
        k: list(map(points, part)) if k == "holes" else points(part) for k, part in section.items()
    }


def as_actions(forces):
    N, Mx, My = np.transpose(forces)
    return dict(N=N, angle=np.degrees(np.arctan2(My, Mx))), np.hypot(Mx, My)
