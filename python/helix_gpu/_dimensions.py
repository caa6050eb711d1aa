"""Names the axes of a result's datasets."""
from __future__ import annotations

from collections.abc import Collection

_OF_DATASET = {
    **dict.fromkeys(["mu", "p", "p_fdr", "p_fwer"], ("trial", "helix")),
    **dict.fromkeys(["differs", "hulls_disjoint", "contrast_p_fwer", "p_timing", "p_magnitude"], ("pair", "helix")),
    **dict.fromkeys(["mean_magnitude", "phase_consistency", "significant_share"], ("label", "helix")),
    **dict.fromkeys(["helices", "p_session"], ("helix",)),
    **dict.fromkeys(["cluster", "predicted"], ("trial",)),
    **dict.fromkeys(["trial", "neuron", "time", "helix", "residual"], ("spike",)),
    "distance": ("trial", "other_trial"),
    "embedding": ("trial", "dimension"),
    "eigenvalues": ("dimension",),
    "labels": ("label",),
    "pairs": ("pair", "pair_member"),
    "confusion": ("label", "predicted_label"),
    "sequences/p": ("sequence",),
}
_OF_GROUP = {"trials": "trial", "neurons": "neuron", "members": "member", "events": "event"}


def dimensions(name: str, names: Collection[str]) -> tuple[str, ...]:
    """The axes of one of a result's datasets, or () if they are unknown."""
    if name == "p" and "members/neuron" in names:
        return ("sequence",)
    if name == "p_fwer" and "differs" in names and "mu" not in names:
        return ("pair", "helix")
    group, slash, _ = name.removeprefix("sequences/").partition("/")
    if slash and group in _OF_GROUP:
        return (_OF_GROUP[group],)
    return _OF_DATASET.get(name, ())


def free_name(name: str, prefix: str, taken: Collection[str]) -> str:
    """A user's column may be named like anything of ours; then it gets a prefix."""
    while name in taken:
        name = f"{prefix}_{name}"
    return name
