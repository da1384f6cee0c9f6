"""The baseline of Canoy and Guns: a leg is as likely as it was frequent on recent days of the same weekday."""

import numpy as np

from invroute.arrays import FloatArray
from invroute.fleet.habits.planner import Outlook

_DECAY = 0.3
_SMOOTHING = 1e-3


def markov_costs(outlook: Outlook) -> FloatArray:
    """Minus the log of each leg's chance. Distance decides among the legs that were never driven."""
    same, past, nodes = outlook.precedents[0], outlook.past, outlook.day.nodes
    weekday = past.same_weekday(outlook.day.date)
    weights = weekday * _DECAY ** (np.cumsum(weekday[::-1])[::-1] - 1.0)
    # Only the legs as they were driven count: none that skips a stop which today lacks.
    node_of = np.full(len(past.day), -1)
    node_of[same.visits] = same.nodes
    first, last = np.diff(past.route, prepend=-1) != 0, np.diff(past.route, append=-1) != 0
    origins = np.append(np.where(first, 0, np.roll(node_of, 1)), node_of[last])
    ends = np.append(node_of, np.zeros(last.sum(), np.int64))
    known = (origins >= 0) & (ends >= 0)
    counts = np.zeros((nodes, nodes))
    np.add.at(counts, (origins[known], ends[known]), weights[np.append(past.day, past.day[last])[known]])
    lengths = outlook.travel.lengths
    counts = counts[np.ix_(same.twins, same.twins)] + _SMOOTHING * np.exp(
        -np.minimum(lengths / (lengths.mean() or 1.0), 50)
    )
    return -np.log(counts / counts.sum(axis=1, keepdims=True))
