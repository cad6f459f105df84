"""The order of a flat table's columns. Programs read them by place, so each release's go after the last's."""

import re
from collections.abc import Iterable

# The keys that each release added. A key that is in none goes last, and joins them with the next release.
_ADDED = {
    "0.2": """
        alpha alt_cells analysis assurance assured_power at at_least auc average_power average_power_high
        average_power_low average_power_se between block_size bonferroni budget by choices cohen_f column
        command config correlation cost cost_enrol count covariance covariates cv depth design design_effect
        detail df difference discoveries discoveries_high discoveries_low discoveries_prob dropout
        effect_size effects error example expected_false expected_rejections expected_true explain
        explanation false_discovery_rate fdf_bound fdf_prob fdf_q05 fdf_q25 fdf_q50 fdf_q75 fdf_q95 fdf_sd
        fdf_tail fdf_tail_uncontrolled fdr file fold_change function fwer groups hazard_ratio hmp hypotheses
        icc k_power known_variance lambda lambda_power law level location log log2_fold_change maf mamml
        mean_count means method min_effect min_fold_change model n n2 n_effects n_enrol n_enrol_total
        n_fractional n_high n_low n_missing n_significant n_tests n_total n_used name neglog10_p
        no_effect_prob noise non_null null_cells null_file null_sheet nulls odds_ratio optimize p1 p2
        p_adjusted p_scale p_threshold p_value paired pi0 pilot pilot_n pilot_n2 placement position power
        prevalence prior_df procedure r1 r2 ratio replicates rho rows runs scale sd sd_x seed shares sheet
        sides significant simes slope solve_for standalone step subject_cost target_discoveries theta0
        threshold tpf_q05 tpf_q25 tpf_q50 tpf_q75 tpf_q95 tpf_sd unit_cost warnings weight weights where
        window window_bp within
    """,
    "0.3": """
        contrast covariate_r2 data discoveries_without_cutoff doses event_rate fold_cutoff levels like
        like_edition n_features n_samples n_subjects outcome_r2 power_without_cutoff reads sensitivity
        slope_sd times
    """,
}
_RELEASE = {key: place for place, keys in enumerate(_ADDED.values()) for key in keys.split()}


def in_order_of_release(keys: Iterable[str]) -> list[str]:
    """A standard error, or a value for independent tests, is as old as the figure that it goes with."""
    return sorted(
        keys, key=lambda key: _RELEASE.get(re.sub("^exact_|^independent_|_se$", "", key), len(_ADDED))
    )
