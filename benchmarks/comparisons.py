"""Each comparison with laboratory tests, as the arguments of `sweep validate`."""

from dataclasses import dataclass, field

SHALLOW_BEAMS = """\
beam,b,d,As,As_prime,d_prime,fc,fy,M_test
B1,100,221,760.27,157.08,23,25,500,42.92
B2,100,221,760.27,235.62,23,25,500,44.23
B3,100,221,760.27,760.27,29,25,500,60.18
"""
UNFACTORED = "gamma_c=1 gamma_s=1"
EC2, DBN, MC2010, MC90 = (f"{code}_shear {UNFACTORED}" for code in ("ec2", "dbn", "mc2010", "mc90"))
EC2_2023 = f"ec2_2023_shear {UNFACTORED} gamma_v=1 k_tc=1"
ACI = [f"aci318_shear edition={year}" for year in (2019, 2014, 1983)]
NBR = [f"nbr6118_shear edition={year} {UNFACTORED}" for year in (2014, 1978)]
SNIP = "snip_shear 'ft=0.21*fc**(2/3)'"
MC = [f"{MC2010} level={level}" for level in (1, 2, 3)]
FLEXURE = ["aci318_flexure", f"ec2_flexure {UNFACTORED}", "shallow_beam_flexure"]
SLIDING = [f"sliding_shear friction={fit}" for fit in ("calibrated", "zhang")]
PLASTIC = [f"plastic_shear effectiveness={source}" for source in ("calibrated", "ec2")]
COLUMN = "'b=Section width (b)' 'h=Section depth (h)' d=d1 'N=Axial load(P)' "
PEAK = "Maximum lateral load (primary) (Vmax1)"
FIRST, SECOND = (f"`Longi. bars along {face} face (perp.)`" for face in ("first", "second"))
MIDDLE = "`Longi. bars in middle layers(perp.)` * `Longi. bars in middle layers (parl.)`"
FACE_STEEL = f"'As=`pL (longi. reinf.)` * b * h * {FIRST} / ({FIRST} + {SECOND} + {MIDDLE})'"


@dataclass
class Subset:
    """`region` says in a model's inputs where a study holds such members, if the tests count."""

    heading: str
    members: str
    region: str = ""
    where: str = ""


@dataclass
class Comparison:
    arguments: str
    models: list[str]
    subsets: list[Subset] = field(default_factory=list)


COMPARISONS = {
    "slender": Comparison(
        "beams_without_stirrups.csv --test V_test --output V",
        [f"{EC2_2023} fy=500", *MC[:2], EC2, DBN, *ACI, *NBR, SNIP, *SLIDING],
        [
            Subset("All", "slender beams without stirrups", "Asw == 0"),
            Subset(
                "fc > 60 MPa",
                "slender beams over 60 MPa without stirrups",
                "Asw == 0 and fc > 60",
                "fc > 60",
            ),
            Subset(
                "d > 600 mm",
                "beams over 600 mm deep without stirrups",
                "Asw == 0 and d > 600",
                "d > 600",
            ),
        ],
    ),
    "independent": Comparison(
        "rac_shear_without_stirrups.csv --test V_test --output V",
        [EC2_2023, *MC[:2], EC2, DBN, *ACI[:2], NBR[0], SNIP, SLIDING[0]],
        [Subset("All", "other beams without stirrups, most of recycled aggregate", "Asw == 0")],
    ),
    "stirrups": Comparison(
        "rac_shear_with_stirrups.csv --test V_test --output V",
        [EC2_2023, *MC, EC2, DBN, MC90, ACI[0], NBR[0], SNIP],
        [Subset("All", "beams with stirrups, most of recycled aggregate", "Asw > 0")],
    ),
    "controls": Comparison(
        "frp_controls_with_stirrups.csv --test V_test --output V",
        [EC2_2023, MC[0], EC2, MC90, NBR[0], SNIP],
        [Subset("All", "control beams with stirrups (weak evidence)")],
    ),
    "deep": Comparison(
        "deep_beams.xlsx --test V --output V fc=fck s=100 'Asw=rho_v*b*100' fyw=fyv",
        [
            *(
                f"{model} 'As=rho*b*d'"
                for model in (f"{EC2_2023} use_a_v=true", MC[2], EC2, *ACI[:2])
            ),
            NBR[0],
            SNIP,
            MC90,
        ],
        [Subset("All", "deep beams")],
    ),
    "plastic": Comparison(
        "deep_beams.xlsx --test V --output V fc=fck s=100 'Asw=rho_v*b*100' fyw=fyv 'As=rho*b*d' "
        "'As_web=rho_h*b*h' fy_web=fyh w_load=w_tp w_support=w_bp",
        PLASTIC,
        [
            Subset("With stirrups", "deep beams with stirrups", "Asw > 0", "rho_v > 0"),
            Subset("Without", "deep beams without stirrups", "Asw == 0", "rho_v == 0"),
        ],
    ),
    "plastic, slender": Comparison(
        "beams_without_stirrups.csv --test V_test --output V 'h=d / 0.88' fy=500",
        PLASTIC,
        [Subset("Thesis, no stirrups", "slender beams without stirrups, at an assumed h and fy")],
    ),
    "plastic, recycled": Comparison(
        "rac_shear_without_stirrups.csv --test V_test --output V",
        PLASTIC,
        [
            Subset(
                "Recycled, no stirrups",
                "slender beams without stirrups, most of recycled aggregate",
                "Asw == 0 and a > 2.51 * d",
                "a > 2.51 * d",
            )
        ],
    ),
    "plastic, stirrups": Comparison(
        "rac_shear_with_stirrups.csv --test V_test --output V",
        PLASTIC,
        [
            Subset(
                "Recycled, with stirrups",
                "slender beams with stirrups, most of recycled aggregate",
                "Asw > 0 and a > 2.51 * d",
                "a > 2.51 * d",
            )
        ],
    ),
    "flexure": Comparison(
        "rac_flexure.csv --test M_test --output M",
        FLEXURE,
        [Subset("All", "beams in flexure, most of recycled aggregate", "1")],
    ),
    "shallow": Comparison(
        "shallow_beams.csv --test M_test --output M",
        FLEXURE,
        [Subset("All", "shallow beams with over 3% of steel", "d <= 250 and As > 0.03 * b * d")],
    ),
    "cracking": Comparison(
        "bosco_cracking.csv --test M_test --output M",
        ["cracking_moment bound_h=false", "cracking_moment bound_h=true"],
        [Subset("All", "beams of ordinary concrete, at an assumed ft (weak evidence)")],
    ),
    "ultra-high": Comparison(
        "uhpc_flexure.csv --test M_test --output M",
        [f"hsc_flexure method={method}" for method in ("dbj43", "ccpa35", "peng_zhou")],
        [Subset("All", "fibre beams of about 190 MPa (weak evidence)")],
    ),
    "curvature": Comparison(
        "moment_curvature_points.csv --test M_test --output M",
        ["moment_curvature law=hognestad"],
        [
            Subset(
                "No fibres",
                "points past half the peak on one beam's curve (weak evidence)",
                "",
                "fibres == 0 and share_of_peak > 0.5",
            ),
            Subset(
                "With fibres",
                "such points on four fibre beams (weak evidence)",
                "",
                "fibres > 0 and share_of_peak > 0.5",
            ),
        ],
    ),
    "columns in flexure": Comparison(
        f"aci369_columns.csv --test '`{PEAK}` * a / 1000' --output M {COLUMN} "
        "'fy=fy (longi. reinf.)' "
        f"{FACE_STEEL} 'As_prime=As * {SECOND} / {FIRST}' 'd_prime=h - d'",
        FLEXURE[1:2],
        [
            Subset(
                "Vp/Vo ≤ 0.6", "cyclic columns that failed in flexure", "N > 0", "`Vp1/Vo1` <= 0.6"
            )
        ],
    ),
    "circular": Comparison(
        "aci369_circular_columns.csv --test M_test --output M shape=circle rho=rho_l "
        "'cover_to_centre=cover + hoop + bar / 2' --ignore b --ignore h",
        ["aci318_column", f"ec2_column {UNFACTORED}"],
        [
            Subset(
                "Vp/Vo ≤ 0.6, no splice",
                "cyclic circular columns that failed in flexure",
                "1",
                "Vp_Vo <= 0.6 and spliced == 0",
            )
        ],
    ),
    "punching": Comparison(
        "slabs.csv --output V_design",
        [
            "ec2_punching --test V_test beta=1 gamma_c=1",
            "aci318_punching --test '0.75 * V_test'",  # which takes φ out again
            f"mc2010_punching --test V_test e=0 {UNFACTORED}",
        ],
        [
            Subset("All", "slabs without shear steel", "Asw == 0"),
            Subset(
                "d > 250 mm",
                "slabs over 250 mm deep without shear steel",
                "Asw == 0 and d > 250",
                "d > 250",
            ),
            Subset("ρ < 0.7%", "slabs with under 0.7% of top steel", "", "rho < 0.007"),
        ],
    ),
    "columns in shear": Comparison(
        f"aci369_columns.csv --test '{PEAK}' --output V {COLUMN} 's=Spacing of trans. reinf. (s)' "
        "'Asw=`pv (trans. reinf. ratio)` * b * s' 'fyw=fy (trans. reinf.)'",
        [
            *(
                f"{model} 'As=`pL (longi. reinf.)` * b * h / 2'"
                for model in (EC2_2023, MC[2], EC2, *ACI)
            ),
            NBR[0],
            f"compression_degree_shear {UNFACTORED}",
            SNIP,
        ],
        [
            Subset(
                "Vp/Vo > 1",
                "cyclic columns that failed in shear",
                "N > 0 and Asw > 0",
                "`Vp1/Vo1` > 1",
            )
        ],
    ),
}
