"""Draws results. `drawing.draw` is the one way in, and `registry` lists the kinds of chart."""
