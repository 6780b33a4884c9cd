"""Inputs that models share, so that one study can run several of them.

The `valid` ranges here are wide. They catch unit slips (psi for MPa, metres or inches for mm);
a model narrows them to what its source covers.
"""

from kernels.declaration import Input, Option, Output


def length(description: str, least: float = 25) -> Input:
    return Input("mm", description, above=0, valid=(least, 20_000))


def area(description: str) -> Input:
    return Input("mm²", description, at_least=0, valid=(10, None))


b = length("width")
h = length("overall depth")
d = length("effective depth")
d_prime = Input(
    "mm", "depth of the top bars", at_least=0, valid=(8, None), needed_if="As_prime > 0"
)
As = area("area of tension steel").but(per="b")
As_prime = area("area of top steel").but(default=0, per="b")
bf = length("flange width of a T-section; b is then the web width").but(needed_if="hf > 0")
hf = Input("mm", "flange thickness", at_least=0, valid=(20, None), needed_if="given(bf)")

fc = Input("MPa", "concrete compressive strength", above=0, valid=(10, 250))
fck = fc.but(description="characteristic cylinder strength")
ft = Input("MPa", "concrete tensile strength", above=0, valid=(0.4, 25))
fcu = Input("MPa", "cube strength", default="1.45 * fc", above=0, valid=(10, 400))
Ec = Input("MPa", "concrete modulus", default="4700 * sqrt(fc)", above=0, valid=(5_000, 80_000))
fy = Input("MPa", "steel yield strength", above=0, valid=(150, 1_000))
Es = Input("MPa", "steel modulus", default=200_000, above=0, valid=(150_000, 250_000))

N = Input("kN", "axial force, compression positive", default=0)
Mu = Input("kN·m", "design moment; the sign is ignored", optional=True)
Vu = Input("kN", "design shear; the sign is ignored", optional=True)
a = Input("mm", "shear span", above=0, valid=(25, 100_000))
Asw = area("area of one stirrup, all legs").but(default=0, per="s")
s = Input("mm", "stirrup spacing", at_least=0, valid=(20, 2_000), needed_if="Asw > 0")
fyw = Input("MPa", "stirrup yield strength", at_least=0, valid=(150, 1_000), needed_if="Asw > 0")
span = Input("mm", "span", above=0, valid=(300, 100_000))
cover_to_centre = length("distance of the bars' centres from the face", 8)
stirrup_cover = length("clear cover to the stirrups", 8)
stirrup_diameter = Input("mm", "diameter of the stirrups", above=0, valid=(4, 40))
dg = Input("mm", "size of the largest aggregate", default=16, at_least=0, valid=(4, 64))

gamma_c = Input("1", "partial factor for concrete", default=1.5, above=0, valid=(1, 2))
gamma_s = Input("1", "partial factor for steel", default=1.15, above=0, valid=(1, 1.5))
alpha_cc = Input("1", "long-term factor on fc", default=1, above=0, valid=(0.8, 1))
member = Option(("beam", "slab"), "kind of member, for the code's limits")
BEAM, SLAB = range(2)

# The one name under which every code's design strength can be asked for.
M_design = Output("kN·m", "design moment strength", auxiliary=True, basis="design")
V_design = Output("kN", "design shear strength", auxiliary=True, basis="design")
As_min = Output("mm²", "least tension steel that the code allows", auxiliary=True)
c = Output("mm", "neutral axis depth", auxiliary=True)
phi = Output("1", "strength reduction factor", auxiliary=True)
eps_s = Output("1", "strain of the bottom bars, tension positive", auxiliary=True)
eps_s_prime = Output("1", "strain of the top bars, compression positive", auxiliary=True)

WITH_BARS = "given(As) or given(As_prime)"

BARS_INSIDE = {"d <= h": "the bars lie below the section"}
TWO_LAYERS = {
    **BARS_INSIDE,
    "As_prime == 0 or d_prime > 0": "the top bars lie on the surface",
    "d_prime < d": "the top bars lie below the bottom bars",
}
FLANGE = {"bf >= b": "the flange is narrower than the web", "hf <= h": "the flange is too thick"}
FLANGE_ABOVE_THE_BARS = {"given(h) or hf <= d": "the flange reaches below the bars"}
FLANGE_IS_COMPRESSED = {
    "not given(bf) or bf == b or hf == 0 or Mu >= 0": (
        "a negative Mu may stretch the flange, which this model takes as compressed. Leave out bf "
        "and hf, or give the size of Mu"
    )
}
# Twice the depth bounds the area of a section whose h is not given.
STEEL_FITS = {
    "As + As_prime < 2 * d * where(given(bf), bf, b)": "there is more steel than section",
}
RECTANGLE_STEEL_FITS = {"As + As_prime < 2 * b * d": "there is more steel than section"}
# For a rectangle whose h is always given, and whose bars may be left out.
BARS_FIT_IN_B_H = {
    **TWO_LAYERS,
    "d_prime < h": "the top bars lie below the section",
    "As + As_prime < b * h": "there is more steel than section",
}
FT_BELOW_FC = {"ft < fc": "the tensile strength is not below the compressive"}
STEEL_IS_UNBROKEN = {"eps_s <= 0.1": "the steel is strained beyond 10%"}
HAS_TENSION_STEEL = {"As > 0": "there is no tension steel"}
# An area in cm² is a hundredth of the true one, and so is under this for up to 4% of steel.
NOT_IN_CM2 = {"As == 0 or As >= 0.0004 * b * d": "As is under 0.04% of b·d, as if given in cm²"}
BUILDABLE = {"As + As_prime <= 0.2 * b * d": "the steel is over 20% of b·d", **NOT_IN_CM2}
