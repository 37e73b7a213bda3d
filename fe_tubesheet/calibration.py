"""The tuned constants that bear on a verdict. None of them is a design code's own number.

Each group names the benchmark that set it, or says "not measured": those values are engineering
judgement. A value is a fraction unless it has a unit. A code's own numbers are with its rules.
"""

# Floors on the relative discretisation error at refinement 1, since two meshes can agree by chance.
# Set by benchmarks/error_estimates.py.
MIN_STRESS_ERROR = 0.003
MIN_PM_ERROR = 0.015  # in the plate, where the error is largest in the outermost ligaments
MIN_DEFLECTION_ERROR = 0.001
MIN_CORNER_ERROR_IN_PLATE = 0.01  # on a line that may end at a corner, in an equivalent plate
MIN_CORNER_ERROR_IN_3D = 0.03
MIN_CROWDED_JUNCTION_ERROR = 0.06  # in 3D, if the holes come within a pitch of a bore
MIN_CROWDED_RIM_ERROR = 0.08  # likewise, on a line through the plate
# Set by benchmarks/junctions.py.
MIN_PEAK_ERROR = 0.025
MIN_FILLET_ERROR_IN_PLATE = 0.01
# Not measured.
MIN_ERROR_WITH_PASSES = 0.08  # on a line: the mesh is not graded towards a partition
MIN_PLASTIC_FACTOR_ERROR = 0.01  # of a limit load or a shakedown factor
MIN_SHAKEDOWN_PEAK_ERROR = 0.03  # where a surface's peak stress sets the shakedown factor
SMALL_VALUE = 0.05  # a value below this fraction of the largest has its error relative to that

# The sharpening of a 3D error estimate by equivalent plates with the same outline.
# Set by benchmarks/error_estimates.py.
OUTLINE_MARGIN = 1.65  # factor on the error that the outline's elements leave
UNEXPLAINED_CHANGE_FACTOR = 0.6  # on the change between meshes that the outline does not explain
MIN_SHARPENED_ERROR = 0.006  # sharpening never takes a deflection's estimate below this
MIN_REMAINING_CHANGE = 0.1  # of a line's change on the second mesh

# The range of validity of an equivalent plate. Tried by benchmarks/plates_against_3d.py, but the
# bounds themselves were not measured.
FEWEST_HOLES = 19
SHORTEST_DECAY = 2.0  # pitches, over which the bending of a plate on its tubes falls by e

# Fractions of a stress by which an equivalent plate may be below the real holes in 3D.
# Set by benchmarks/plates_against_3d.py.
PLATE_MARGIN_IN_TUBES = 0.02  # and in the shell that they work against
PLATE_MARGIN_IN_LIGAMENTS = 0.05  # and in a hybrid's core
PLATE_MARGIN_ON_LINES = 0.08  # through the plate, and at a junction
OUTER_BAND = 2.0  # pitches from the perforated zone's edge
# The margin in that band is the intercept less the slope times h/P.
OUTER_BAND_INTERCEPT = 0.275
OUTER_BAND_SLOPE = 0.375
PROTRUDING_HOLE_FACTOR = 2  # on that margin, if a hole has fewer than three neighbours
OUTER_TO_INNER_MARGIN = 3  # the margin in that band over the margin inside it
# RCC-MR's plate does not swell under the holes' pressure p, which bends a junction by this much.
SWELLING = 0.7  # times p (P − h)/h
TAKEN_BY_RIM = 0.5  # of the holes' pressure, at most. A clamped edge may take it all

# Fractions by which an equivalent solid's plastic factors may differ from those of real holes.
# Set by benchmarks/plastic_plates_against_3d.py, but not measured for a hybrid.
SMEARING = 0.05
# Not measured.
HYBRID_SHAKEDOWN_MARGIN = 0.1
PLASTIC_MESH_COARSENING = 0.6  # on the refinement: the elastic section's corners are graded finely

# Fractions by which an ESR plate's creep-fatigue may be off. Set by benchmarks/esr_against_3d.py.
ESR_STRESS_MARGIN = 0.15
ESR_STRAIN_MARGIN = 0.25

# Creep-fatigue. Not measured.
STEPPING_ERROR = 0.01  # of a stress: two meshes share the error of their steps in time
MIN_COMPUTED_CYCLES = 3  # since the first is unlike the others
SIGNIFICANT_FRACTION = 0.2  # of a part's highest stress, strain range or utilisation
DAMAGE_NOISE = 1e-3  # of a cycle's damage: the steps of two like cycles differ by this much
DAMAGE_TREND = 0.05  # a larger change of damage from one cycle to the next has not settled
NEGLIGIBLE_STRAIN_RANGE = 1e-6
BLACKBURN_SPREAD = 2.0  # K, about the one temperature of Blackburn's plain law
CREEP_LAW_SPREAD = 10.0  # K, over which a rate of creep changes by about a half

# Differences that are too small to doubt a result or to warn of. Not measured.
TABLE_OVERRUN = 0.5  # K past a table's end, as from rounding between °F and °C
POISSONS_SPREAD = 0.025  # which changes a plate's stresses by 1 to 3%
YIELD_AGREEMENT = 0.99  # of a plasticity law's yield stress, that yield_stress must reach
NEGLIGIBLE_STRUT_WORK = 0.01  # of a collapse mechanism's, in the tubes and the unmeshed shell
HOLE_CLEARANCE = 0.5  # mm over the tube's diameter
HOLE_CLEARANCE_SHARE = 0.025  # of the tube's diameter, if that is more
NEGLIGIBLE_HEAT = 0.1  # design stresses of E α ΔT, between parts that a rule takes as equally hot
NEGLIGIBLE_MISMATCH = 2e-5  # a hundredth of the strain that takes all the grip from a typical joint
UNLISTED_EXCESS = 1.02  # P+Q between the listed times over that at them

# What a rule leaves out. Not measured by a benchmark.
RADIAL_GROWTH_SHARE = 0.65  # of a limit, that is sure if a rule ignores the parts' radial growth
# UG-28 has no limit for a test. This much over its own leaves a factor of 2 of the code's 3.
TEST_OVER_DESIGN = 1.5

# Screening values: the worst that is plausible for an input that is not given. Not measured.
EXPANSIONS = (0.8e-5, 1.8e-5)  # 1/K, of titanium and stainless steel
WIDEST_MISMATCH = 1e-5  # 1/K, between the expansions of two metals
SHORTEST_FIRST_SPAN = 200.0  # mm, which leaves room for a nozzle between the plate and a baffle
UNEXAMINED_WELD_EFFICIENCY = 0.6  # of a butt weld from one side, with no backing or radiography
# The heaviest bolting.
SMALLEST_BOLT = 16.0  # mm
CLOSEST_BOLT_SPACING = 2.125  # diameters: TEMA's least, which is that of a bolt of 2 in
BOLT_ROOT_AREA = 0.68  # times the diameter squared, for such a bolt
STRONGEST_BOLTS = 200.0  # MPa. B7 is allowed 172 in ASME VIII-1
# Where an external-pressure chart levels off, as a fraction of the yield stress. That of 304L does
# so at 0.46, and that of carbon steel at 0.6.
LOWEST_PLATEAU = 0.4
HIGHEST_PLATEAU = 0.75
USUAL_YIELD_RATIO = 1.5  # Sy/S. The charts give a stronger metal little credit for more
# The weakest tube-to-tubesheet joint.
MIN_JOINT_EFFICIENCY = 0.5  # fr of a joint that is only expanded, with no grooves and no test
MIN_EXPANDED_LENGTH = 0.5  # over the lesser of the tube's diameter and the plate's thickness
MIN_SEAL_WELD = 0.5  # a fillet's leg, over the tube's wall
HIGHEST_YIELD_RATIO = 4.0  # Sy/S of a tube: a cold-drawn one has 3.5, and a welded one more
