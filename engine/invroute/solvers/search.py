"""Local search for the native solver."""

import numpy as np

from invroute.arrays import FloatArray, IntArray
from invroute.compiled import kernel


@kernel
def search(cost: FloatArray, tour: IntArray, kicks: int) -> None:
    """Improve `tour` in place by swapping neighbouring segments, with random restarts from the best tour."""
    n = len(tour)
    now, old = tour.copy(), tour.copy()
    best, state = np.inf, 12345
    for _ in range(kicks + 1):
        improved = True
        while improved:
            improved = False
            for p in range(n - 2):
                for q in range(p + 1, n - 1):
                    a, b, c, d = now[p], now[p + 1], now[q], now[q + 1]
                    if cost[a, d] >= cost[a, b] and cost[a, d] >= cost[c, d]:
                        continue
                    for r in range(q + 1, n):
                        e, f = now[r], now[r + 1 if r + 1 < n else 0]
                        removed = cost[a, b] + cost[c, d] + cost[e, f]
                        if cost[a, d] + cost[e, b] + cost[c, f] < removed - 1e-12 * abs(removed):
                            for i in range(n):
                                old[i] = now[i]
                            for i in range(r - p):
                                now[p + 1 + i] = old[p + 1 + (i + q - p) % (r - p)]
                            improved = True
                            break
        total = 0.0
        for i in range(n):
            total += cost[now[i - 1], now[i]]
        if total < best:
            best = total
            for i in range(n):
                tour[i] = now[i]
        state = state * 48271 % 2147483647
        p, q = 1 + state % (n - 1), 1 + (state >> 12) % (n - 1)
        for i in range(n):
            now[i] = tour[p + q - i if min(p, q) <= i <= max(p, q) else i]
