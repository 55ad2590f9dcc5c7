"""Dissolving a vertex leaves one of its two edges to stand for both. This gives it the other's hinges and loads."""

from collections import defaultdict, deque
from dataclasses import replace

import numpy as np

from ...model import Ints, Members, Model
from ...model.combine import add_loads, reindexed
from ...model.recut import run_together
from .lineage import Lineage, same_length

Step = tuple[int, bool]  # a member, and whether it is walked from its second node to its first


def restore_dissolved(source: Model, lineage: Lineage) -> tuple[Model, Ints] | None:
    """`source` with a member added for each run that became one edge, and the lineage's members, renewed."""
    if (lineage.found == lineage.expected).all():
        return None
    lineage, chains = lineage.along(~lineage.own)
    found = lineage.outer(chains)
    stretched = ((found >= 0) & (found != lineage.expected)).any(axis=1)
    stretched &= ~same_length(chains.total, lineage.recorded_length)
    heads = np.unique(chains.head[stretched])
    if not len(heads):
        return None
    walker = _Walker(source, lineage)
    runs = {}
    for head in heads:
        (first, second), (start, end) = lineage.expected[head], found[head]
        before = [(member, not backwards) for member, backwards in reversed(walker.path(first, start))]
        after = walker.path(second, end)
        if before or after:
            runs[head] = [*before, (lineage.member[head], False), *after]
    if not runs:
        return None
    run, member, backwards = np.array([(n, *step) for n, steps in enumerate(runs.values()) for step in steps]).T
    joined, loads = run_together(source, run, member, backwards.astype(bool), lineage.member[list(runs)])
    added = len(source.members) + np.arange(len(runs))
    renewed = np.full(len(lineage.member), -1)
    renewed[list(runs)] = added
    source = replace(
        source,
        members=Members.join([source.members, joined]),
        loads=add_loads(source.loads, loads.map(lambda table: reindexed(table, member=added))),
    )
    return source, np.where(renewed[chains.head] >= 0, renewed[chains.head], lineage.member)


class _Walker:
    """Finds ways along the recorded members and nodes that the mesh no longer has."""

    def __init__(self, source: Model, lineage: Lineage) -> None:
        self.present = set(lineage.found.ravel().tolist())
        self.steps: dict[int, list[tuple[int, Step]]] = defaultdict(list)
        for member in np.setdiff1d(np.arange(len(source.members)), lineage.member).tolist():
            first, second = source.members.nodes[member].tolist()
            self.steps[first].append((second, (member, False)))
            self.steps[second].append((first, (member, True)))

    def path(self, start: int, goal: int) -> list[Step]:
        came_by: dict[int, tuple[int, Step]] = {}
        queue = deque([start] if start not in self.present and goal >= 0 else [])
        while queue and goal not in came_by:
            node = queue.popleft()
            for neighbour, step in self.steps[node]:
                if neighbour != start and neighbour not in came_by:
                    came_by[neighbour] = node, step
                    if neighbour not in self.present:
                        queue.append(neighbour)
        steps = []
        while goal in came_by:
            goal, step = came_by[goal]
            steps.append(step)
        return steps[::-1]
