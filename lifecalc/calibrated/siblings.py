"""A prior learnt from other cracks: their common rate curve, and how far each strays from it."""

import itertools
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import astuple, dataclass
from functools import cached_property
from typing import Any

import numpy as np

from lifecalc.basics import Array
from lifecalc.calibrated.group import Group, GroupCurve, Record, record_of
from lifecalc.calibrated.scatter import Scatter
from lifecalc.growth import GrowthPath
from lifecalc.readings import Reading

MAX_SIBLINGS = 48
# Candidates for the scatter between cracks, each with its weight before any data. The smallest
# are floors: no group is taken to be more alike than replicate laboratory specimens.
_LEVEL_SDS = {0.05: 1, 0.1: 1, 0.2: 2, 0.4: 4, 0.8: 4, 1.6: 1}
_EXPONENT_SDS = {0.08: 1, 0.35: 3, 1.0: 2}
_PATH_SDS = {0.12: 3, 0.18: 3, 0.27: 2, 0.45: 1}


@dataclass(frozen=True, eq=False)
class Sibling:
    """Another crack's readings, and what drove it. `key` identifies the crack."""

    key: str
    readings: Sequence[Reading]
    path: GrowthPath


@dataclass(frozen=True, eq=False)
class SiblingPrior:
    """Summaries of the siblings, with the scatter fitted to all and to all but each one."""

    records: Mapping[str, Record]
    scatter: Scatter
    scatter_without: Mapping[str, Scatter]

    @cached_property
    def _group(self) -> Group:
        return Group.of(list(self.records.values()))

    @cached_property
    def _whole_curve(self) -> GroupCurve:
        return self._group.curve(self.scatter)

    def curve_for(self, key: str | None) -> GroupCurve | None:
        """What the siblings other than crack `key` say; None if there are no others."""
        if key is None or key not in self.records:
            return self._whole_curve
        if len(self.records) == 1:
            return None
        return self._group.curve(self.scatter_without[key], list(self.records).index(key))

    def is_close_to(self, other: "SiblingPrior") -> bool:
        """Whether two full groups agree within 2 % in rate, and within 5 % in scatter."""
        if min(len(self.records), len(other.records)) < MAX_SIBLINGS:
            return False
        seen = np.concatenate([record.log_k.ravel() for record in self.records.values()])
        log_k = np.linspace(seen.min(), seen.max(), 20)
        ours, theirs = (prior._whole_curve.at(log_k)[0][:-1] for prior in (self, other))
        same_scatter = np.allclose(astuple(self.scatter), astuple(other.scatter), rtol=0.05)
        return bool(same_scatter and np.abs(ours - theirs).max() < 0.02)

    def to_json(self) -> dict[str, Any]:
        members = [
            {"key": key, "scatter_without": list(astuple(self.scatter_without[key]))}
            | record.to_json()
            for key, record in self.records.items()
        ]
        return {"scatter": list(astuple(self.scatter)), "members": members}

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> "SiblingPrior":
        members = stored["members"]
        return cls(
            {member["key"]: Record.from_json(member) for member in members},
            Scatter(*stored["scatter"]),
            {member["key"]: Scatter(*member["scatter_without"]) for member in members},
        )


def _mean_scatter(candidates: Array, log_weights: Array) -> Scatter:
    """The root of each variance's posterior mean, which stays wide while siblings are few."""
    weights = np.exp(log_weights - log_weights.max())
    return Scatter(*np.sqrt(weights @ candidates**2 / weights.sum()).round(5).tolist())


def fit_sibling_prior(siblings: Iterable[Sibling]) -> SiblingPrior | None:
    """Fit to the first `MAX_SIBLINGS` that show growth under load; None if none does.

    `siblings` is read lazily, so put the longest histories first.
    """
    records: dict[str, Record] = {}
    for sibling in siblings:
        if (record := record_of(sibling.readings, sibling.path)) is not None:
            records[sibling.key] = record
        if len(records) == MAX_SIBLINGS:
            break
    if not records:
        return None
    group = Group.of(list(records.values()))
    choices = (_LEVEL_SDS, _EXPONENT_SDS, _PATH_SDS)
    candidates = np.array(list(itertools.product(*choices)))
    before = np.log(list(itertools.product(*(choice.values() for choice in choices)))).sum(axis=1)
    after = before + np.array([group.log_evidence(Scatter(*sds)) for sds in candidates]).T
    without = {
        key: _mean_scatter(candidates, row) for key, row in zip(records, after[1:], strict=True)
    }
    return SiblingPrior(records, _mean_scatter(candidates, after[0]), without)
