"""The parts of the glossary that no declaration holds."""

CONVENTIONS = """\
This page gives the sign conventions, the units, the terms of this manual, and the symbols.

## Signs and axes

- **Axial force.** `N` is positive in compression. It acts at the centroid of the gross concrete
  section, except that `ec2_flexure` and `moment_curvature` take it at mid-depth, and some models
  take an eccentricity `e`. Most analysis programs take tension as positive, so their `P` is `-N`.
- **Axes of a section.** The x axis points to the right, and the y axis points up. The width `b`
  lies along x, and the depth `h` lies along y. Depths such as `d`, `d_prime` and `c` are measured
  from the compressed face, which is called the top.
- **Moments on a section.** A positive `Mx` compresses the top, and a positive `My` compresses the
  right side. Both keep their signs.
- **Directions.** `angle` is the direction of the moment: 0° compresses the top, and 90° compresses
  the right side. `theta` is the direction of the compressed side, and is measured in the same way.
- **Loads on a beam.** The models of flexure, shear and torsion check the size of `Mu`, `Vu` and
  `Tu`, and drop the sign. So `As` must be the steel that the moment puts in tension. Punching
  refuses a negative `Vu`.
- **Strains and stresses.** Those of the concrete and of the top bars, such as `eps_top` and
  `fs_prime`, are positive in compression. Those of the tension bars, such as `eps_s` and `fs`, are
  positive in tension. In a model's stress laws and integrals, compression is positive for every
  material.
- **Slender columns.** `M1` and `M2` are the sizes of the smaller and the larger end moment.
  `bending` says whether the curvature is `single` or `double`.
- **Punching.** At an edge column, `c1` is the side at right angles to the edge. A positive `Mu1` or
  `Mu2` moves the reaction towards the slab.

[Sections](reference/sections.md) and [members](reference/members.md) give the details.
[Tables](reference/tables.md) shows how the axes of ETABS and SAP2000 map to these axes.

## Units

A number that you give to a model without a unit is in the unit below. You can also write a unit,
as in `"60 ksi"`, and show the results in other units: see [units](reference/units.md).

| Quantity | Unit |
| --- | --- |
| Length, including a span | mm |
| Area | mm² |
| Stress, strength of a material, modulus | MPa |
| Force | kN |
| Moment, torque | kN·m |
| Load along a member | kN/m |
| Curvature | 1/mm |
| Angle | degree |
| Strain, ratio | a fraction, so that 1% is 0.01 |

The models apply no load factors. Give design (factored) loads to a check of strength, and service
loads to a check of deflection or crack width."""

TERMS = {
    "Model": "A model computes outputs from inputs for one member, by one code or one theory.",
    "Input, output": "A model takes its inputs, and computes its outputs from them.",
    "Option": "An option is an input that is a choice among named values, such as `shape`.",
    "Study": "A study runs one or more models over many values of their inputs. It is also called "
    "a sweep.",
    "Config": "A [config](reference/config.md) is the TOML file that describes a study.",
    "Axis": "An axis is a list of values that a study varies, such as five concrete strengths. It "
    "becomes a dimension of the result.",
    "Grid": "The grid is every combination of the values of the axes.",
    "Point": "A point is one combination in the grid, with one value for every input.",
    "Store": "A [store](how-it-works/store.md) holds the results of a study on disk, in the Zarr "
    "format.",
    "Dataset": "A Dataset is the xarray object that holds the results in Python.",
    "Status": "The [status](reference/results.md) says whether the model applies at a point. It is "
    "`ok`, `outside_range`, `invalid_input`, `no_solution` or `not_computed`.",
    "Bound": "A bound is a physical limit on an input. A point beyond it is `invalid_input`, and "
    "has no result.",
    "Range": "The range is what a model's source covers. A point beyond it is computed, and is "
    "flagged `outside_range`.",
    "Code limit": "A code limit is a rule of a design code, such as the minimum steel. "
    "`code_limit` names the first rule that a point breaks, or says `permitted`.",
    "Requirement": "A requirement is a limit of your own, such as `utilisation <= 0.9`.",
    "Utilisation": "The utilisation is the load divided by the design strength, or a deflection "
    "or crack width divided by its limit. A member fails above 1.",
    "Verdict": "The [verdict](reference/checks.md) sums up a check: `PASS`, `FAILS`, "
    "`NOT VERIFIED` (outside the model's range) or `NO RESULT`. A pass covers only the limits "
    "that the model's page lists.",
    "Nominal strength": "A nominal strength has no safety factor. ACI 318 multiplies it by φ to "
    "get the design strength.",
    "Design strength": "A design strength includes the code's safety factors. Eurocode 2 calls it "
    "the design resistance.",
    "Mean strength": "A mean strength is fitted to tests, and many of those tests carried "
    "less. Do not design a member to it.",
    "Upper bound": "An upper bound is the load of a plastic mechanism. The true strength may be "
    "lower, so do not design a member to it.",
    "Load case": "A load case is one set of forces that act together on a member.",
    "Envelope": "An [envelope](reference/schedules.md) checks a member under all its load cases, "
    "and keeps the worst case, which is said to govern.",
    "Annex": "A national annex changes some defaults of the Eurocode 2 models. No annex here is "
    "complete.",
    "Working, sheet": "The working is the calculation of one point, step by step. A sheet is that "
    "working as a page for printing.",
    "Overrate": "A model overrates a laboratory test when it predicts more than the test carried.",
    "CoV": "The coefficient of variation is the standard deviation divided by the mean.",
    "Unconfirmed": "A formula is unconfirmed when we found no public source for it.",
    "NaN": "NaN means “not a number”. It stands where an output has no value.",
}

SEVERAL_MEANINGS = {
    "a": "As an input, it is the shear span. In the equations of `aci318_flexure`, it is the depth "
    "of the stress block.",
    "alpha": "It is a stress ratio of the stress block in `hsc_flexure` and `stress_block`. As an "
    "input of other models, it is an angle: of the stirrups, of the bars in a joint, or of a "
    "failure surface or wedge.",
    "As": "It is the area of the tension steel. In a joint or a shear key, it is the area of the "
    "bars that cross it.",
    "Asw": "It is the area of all the legs of one stirrup. In punching, it is the area of one ring "
    "of legs around the column. In torsion, it is the area of the two outer legs.",
    "beta": "It is the depth ratio of the stress block in `hsc_flexure` and `stress_block`, the "
    "factor for eccentricity in `ec2_punching`, and an angle in the plasticity models. In a "
    "reliability study, β is the reliability index.",
    "c1": "In punching, it is a side of the column. Do not confuse it with `c`, the depth of the "
    "neutral axis, or with `c_1`, the length of an inclined section in `snip_shear`.",
    "D": "It is the diameter of a round section or column. In the equations of the plasticity "
    "models, it is the dissipated work.",
    "e": "It is the eccentricity of the axial force. In `mc2010_punching`, it is the eccentricity "
    "of the column's reaction.",
    "fc": "It is the compressive strength of the concrete: the characteristic cylinder strength in "
    "Eurocode 2, and the specified strength in ACI 318. **In `snip_shear` it is the prism strength "
    "Rb, with no conversion and no partial factor.**",
    "k": "It is the effective length factor in `aci318_slender_column`, a stress ratio in "
    "`hsc_flexure`, and a ratio of velocities in the plasticity models. In Eurocode 2's equations "
    "for shear, it is the size factor.",
    "length": "It is the length of a column. In `shear_key`, it is how far the key projects.",
    "M": "It is a nominal strength in the ACI models, a design strength in the Eurocode 2 models, "
    "the cracking moment in `cracking_moment`, and the moment at a curvature in the curvature "
    "models. Use `M_design` to compare codes in bending.",
    "Ms": "As an input, it is the service moment. In the equations of the flexure models, it is "
    "the moment of the top bars' force.",
    "Mu": "In flexure, it is the design moment that is checked. In shear, it is the moment at the "
    "section, which changes the shear strength and is not itself checked.",
    "Mx": "In the column checks, it is the design moment that compresses the top. Where it is an "
    "output, it is the component of the moment `M` that does so.",
    "My": "It is the same as `Mx`, for the moment that compresses the right side.",
    "N": "It is always positive in compression. It is usually a design force, but **in "
    "`aci318_column` it is the nominal force**, and in `cracked_section` and `ec2_crack_width` it "
    "is a service force. In a joint, it acts across the joint.",
    "N_max": "It is the strength in pure compression: nominal in `aci318_column`, and design in "
    "`ec2_column`. In `slender_column`, it is the largest load that the column carries.",
    "P": "It is a failure load in `shallow_beam_flexure` and `truncated_wedge`, and a service "
    "point load in `ec2_deflection`.",
    "rho": "In a column or another general section, it is the area of all the bars divided by the "
    "area of the concrete. In punching, it is the ratio of the slab's top steel. In the equations "
    "of a beam, it is the ratio of the tension steel.",
    "rho_max": "In `aci318_flexure`, it is the largest steel ratio for which φ is 0.9. In "
    "`ec2_punching`, it is the largest steel ratio that the formula uses.",
    "s": "It is the spacing of the stirrups. In punching, it is the radial spacing of the rings.",
    "theta": "In a general section, it is the direction of the compressed side. In shear, it is "
    "the angle of the struts. In `truncated_wedge`, it is the angle of the slip plane.",
    "V": "It is a nominal strength in `aci318_shear` and `snip_shear`, a design strength in the "
    "other codes, a mean in `sliding_shear` and `plastic_shear`, and an upper bound in `shear_key` "
    "and `gvozdev_specimen`. Use `V_design` to compare codes.",
    "V_design": "It is the design shear strength. In punching, it is the largest reaction of the "
    "column. In torsion, it is the shear strength with no torque.",
    "w_max": "It is the limit on the crack width in `ec2_crack_width`, in mm. In `ec2_deflection`, "
    "it is the largest service load that the member has carried, in kN/m.",
}
