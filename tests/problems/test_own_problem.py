import re

import numpy as np

from tests.support import ROOT


def test_the_documented_shortest_path_learner_learns():
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / "docs" / "problems.md").read_text(encoding="utf-8"), re.DOTALL)
    (code,) = (block for block in blocks if "class ShortestPath" in block)
    names = {}
    exec(code, names)
    roads, held_out = names["roads"], names["examples"][1::2]

    def share_right(weights):
        paths = [example.predict(weights) for example in held_out]
        for example, path in zip(held_out, paths, strict=True):
            flow = np.eye(12)[example.problem.origin] - np.eye(12)[example.problem.destination]
            assert (path <= roads).all() and (path.sum(axis=1) - path.sum(axis=0) == flow).all()
        return np.mean([(path == example.expert).all() for example, path in zip(held_out, paths, strict=True)])

    assert share_right(names["weights"]) > share_right(np.full(roads.shape, 50.0)) + 0.2
