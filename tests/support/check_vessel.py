"""The made-up check vessel, as REST takes it."""

CHECK_VESSEL = {
    "bore_mm": 200,
    "wall_mm": 25,
    "neck_mm": 30,
    "stress_concentration": 2.5,
    "mean_stress_sensitivity": 0.1,
    "crack_safety_factor": 1.5,
    "cycles_per_year": 100_000,
    "load": [
        {"max_pressure_mpa": 28, "share": 0.3},
        {"max_pressure_mpa": 32, "share": 0.5},
        {"max_pressure_mpa": 36, "share": 0.2},
    ],
    "fatigue": {
        "endurance_limit_mpa": {"mean": 60, "sd": 4},
        "knee_cycles": {"mean": 2e6, "sd": 2e5},
        "sn_slope": {"mean": 6, "sd": 0.3},
        "threshold_mpa_sqrt_m": {"mean": 6, "sd": 0.4},
        "toughness_mpa_sqrt_m": {"mean": 90, "sd": 5},
        "forman_c_mm": {"mean": 2e-6, "sd": 2e-7},
        "forman_n": {"mean": 2.5, "sd": 0.02},
    },
}
