"""The first page of the model reference, with the table that helps to choose a model."""

from docs.tools import markdown
from docs.tools.model_page import VALIDATION, tested_model
from kernels.catalogue import builtin_models
from kernels.declaration import Model
from sweep.models import lab_results

# Within a topic, the design codes come first, and the research models last.
TOPICS = {
    "Bending": "ec2_flexure aci318_flexure hsc_flexure shallow_beam_flexure plain_hsc_flexure",
    "Shear": "ec2_shear ec2_2023_shear aci318_shear mc2010_shear mc90_shear nbr6118_shear "
    "dbn_shear snip_shear compression_degree_shear sliding_shear plastic_shear",
    "Columns": "ec2_column_check aci318_column_check ec2_column aci318_column "
    "ec2_slender_column aci318_slender_column slender_column",
    "Punching": "ec2_punching aci318_punching mc2010_punching",
    "Torsion": "ec2_torsion aci318_torsion",
    "Joints": "ec2_interface_shear aci318_shear_friction shear_key",
    "Service": "ec2_deflection aci318_deflection ec2_crack_width cracked_section cracking_moment",
    "Detailing": "bar_fit",
    "Section response": "moment_curvature section_curvature section_ductility stress_block",
    "Plasticity": "gvozdev_specimen truncated_wedge",
}
KINDS = {"design": "design", "nominal": "nominal", "mean": "mean", "bound": "upper bound"}

INTRODUCTION = """\
A model computes one kind of result, such as the shear resistance of a beam by Eurocode 2. Each
model has a page here, and `sweep models NAME` prints the same facts as text. The
[glossary](../../glossary.md) gives the sign conventions, the units and the terms.

The formulas of design codes follow public excerpts and other implementations, not the codes' own
texts. Check a formula against your copy of the code before you rely on it."""

COLUMNS = f"""\
- **Strength** gives the kinds of strength that the model computes. A *design* strength includes
  the safety factors, and a *nominal* strength does not. A *mean* or an *upper bound* has no safety
  margin, so do not design a member to it. A blank cell means that the model gives another kind of
  result, such as a deflection or a cracking moment.
- **Load** names the inputs that the model [checks](../checks.md), with a verdict and a
  utilisation. A blank cell means that the model checks no load.
- **Tests** says whether the model was compared with laboratory tests. *Overrates some* means that
  in at least one group of tests the mean was unsafe, or three tests in five were. The model's page
  names those groups, and {VALIDATION} compares the models."""

READING = """\
A page starts with what the model does not check, its warnings, and anything that is *unconfirmed*.
An unconfirmed formula is one for which we found no public source. The inputs, the outputs, a worked
example, the equations and the limits follow. The page ends with the evidence for the model.

- A **bound** is a physical limit. A point beyond a bound is `invalid_input`, and has no result.
- A **range** is what the source covers. A point beyond a range is computed, and is flagged
  `outside_range`. An area or a spacing of zero is in range. Where a source states no range, our
  range is wide and only catches a wrong unit.
- A **code limit** is a rule of the design code. A point that breaks one is computed and keeps its
  status, and `code_limit` names the first rule that it breaks. A member that cannot carry its load
  breaks the first rule of all. `permitted` means only that the listed limits hold.

A rule about an optional input is not applied when you leave that input out."""

NOTATION = r"""The pages show the same equations that `sweep eval --explain` evaluates.
A model with a closed form runs these equations directly. Where a model solves or integrates
numerically, an automatic test checks that its results agree with the equations.

- Lengths are in mm, stresses in MPa, forces in kN, moments in kN·m and angles in degrees. Factors
  such as $1000$ and $10^{6}$ convert between these units. A constant with a unit of its own, such
  as 60 ksi, is converted to these units first.
- A clause or an equation number in brackets belongs to the model's source, unless another source
  is named.
- A large brace lists cases. The first case whose condition holds applies.
- $X_{1}$, $X_{2}$ and so on stand for parts of a long formula. They are defined directly below
  that formula, and have no meaning elsewhere.
- $\min(\max(x,a),b)$ keeps $x$ between $a$ and $b$.
- An input is *given* when you state it, and do not leave it to its default."""


def _strength(model: Model) -> str:
    bases = {output.basis for output in model.outputs.values() if output.is_strength}
    if not bases and model.check and "strength" in model.check.limit.name:
        bases = {"design"}  # it gives the utilisation of that strength
    return ", ".join(words for basis, words in KINDS.items() if basis in bases)


def _tests(model: Model) -> str:
    figures = lab_results.figures_of(tested_model(model))
    if not figures:
        return "no"
    answer = "weak evidence" if all("weak evidence" in one.members for one in figures) else "yes"
    return f"{answer}; **overrates some**" if any(one.overrates for one in figures) else answer


def _source(model: Model) -> str:
    """Return the names of the sources, without their clauses."""
    first, *rest = model.source.split(", ")
    return " ".join([first, *(part for part in rest if part.startswith("or "))]).replace("*", r"\*")


def _row(topic: str, model: Model) -> list[str]:
    loads = model.check.actions if model.check else ()
    return [
        f"**{topic}.** {model.summary}",
        f"[{model.name}]({model.name}.md)",
        _source(model),
        _strength(model),
        ", ".join(f"`{name}`" for name in loads),
        _tests(model),
    ]


def page() -> str:
    models = builtin_models()
    rows = [_row(topic, models[name]) for topic in TOPICS for name in TOPICS[topic].split()]
    return markdown.page(
        "Models",
        INTRODUCTION,
        "## Choosing a model",
        markdown.table(("To find", "Model", "Source", "Strength", "Load", "Tests"), rows),
        COLUMNS,
        "## How to read a model's page",
        READING,
        "## How to read the equations",
        NOTATION,
    )
