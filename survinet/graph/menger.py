"""Count disjoint paths in integers, with the cut that proves the count.

This is the check's own kernel. It has no capacities, no tolerance and no code in common with ``flows``, on which the
formulations and heuristics run.

Every node ``v`` has an entry ``2v`` and an exit ``2v + 1``. A passage leads from the entry to the exit, and each link
leads from the exit of either end to the entry of the other. A link takes one path; a passage takes one where paths
must be node-disjoint, and else any number. A target is reached at its entry, but one that may take only one path at
its exit.
"""

import copy
from typing import NamedTuple

import numpy as np

from survinet.graph.arrays import Flags, Ints, ints, zeros
from survinet.graph.jit import kernel, routine

_UNLIMITED = 2**40


class Cut(NamedTuple):
    """What separates the nodes ``behind`` from the targets: every path crosses one of these links or nodes."""

    behind: Ints
    links: Ints
    nodes: Ints

    @property
    def size(self) -> int:
        return len(self.links) + len(self.nodes)


class _Steps(NamedTuple):
    """Steps between entries and exits. Step ``s ^ 1`` undoes step ``s``; those from ``p`` start at ``first[p]``."""

    first: Ints
    leaving: Ints
    to: Ints
    limit: Ints
    room: Ints
    goal: Flags
    came_by: Ints
    visited: Ints
    changed: Ints


class PathCounter:
    """Disjoint paths in one multigraph. A count of k takes O(k · links), and far less when a target is near.

    >>> ring = PathCounter(3, ints([0, 1, 2]), ints([1, 2, 0]), share_nodes=False)
    >>> ring.paths(0, ints([1]))
    [[0], [2, 1]]
    """

    def __init__(self, node_count: int, tail: Ints, head: Ints, *, share_nodes: bool, single: Ints = zeros(0)) -> None:
        """The ``single`` nodes take one path each, even as its end."""
        self._tail, self._head = tail, head
        passages = np.arange(node_count)
        is_single = np.isin(passages, single)
        self._goal_of = 2 * passages + is_single
        origin = np.concatenate((2 * tail + 1, 2 * head + 1, 2 * passages))
        end = np.concatenate((2 * head, 2 * tail, 2 * passages + 1))
        limit = np.concatenate((tail != head, tail != head, np.where(is_single | (not share_nodes), 1, _UNLIMITED)))
        starts = np.column_stack((origin, end)).ravel()
        leaving = np.argsort(starts, kind="stable")
        self._steps = _Steps(
            first=ints(np.searchsorted(starts[leaving], np.arange(2 * node_count + 1))),
            leaving=ints(leaving),
            to=ints(np.column_stack((end, origin)).ravel()),
            limit=ints(np.column_stack((limit, 0 * limit)).ravel()),
            room=zeros(len(starts)),
            goal=np.zeros(2 * node_count, dtype=bool),
            came_by=np.full(2 * node_count, -1, dtype=np.int64),
            visited=zeros(2 * node_count),
            changed=zeros(len(starts)),
        )
        self._limit, self._lost = self._steps.limit.copy(), zeros(0)
        self._steps.room[:] = self._limit
        self._touched = [zeros(0)]  # the steps whose room or limit is not the usual one, shared with each copy
        self._shuffle = np.random.default_rng(0).permutation(node_count)

    def without(self, links: Ints) -> "PathCounter":
        """The same less these links. It shares this one's arrays, so the two can't be used at once."""
        other = copy.copy(self)
        other._lost = links
        return other

    def counts(self, sources: Ints, targets: Ints, enough: int, *, most_short: int | None = None) -> Ints:
        """For each source the number of its disjoint paths to the targets, up to ``enough``.

        Paths may end at the same target, unless it is single. The count ends when ``most_short`` sources have too few;
        those that it did not reach get -1.
        """
        # A source with enough paths serves as a target for the next ones, which keeps their searches short. That is
        # exact: no cut below `enough` parts it from the targets. In a shuffled order one is soon near each source.
        order = np.argsort(self._shuffle[sources])
        found = np.full(len(sources), -1, dtype=np.int64)
        self._aim(targets)
        _count_each(self._steps, ints(sources[order]), enough, most_short or len(sources), found, False)
        found[order] = found.copy()
        return found

    def cut(self, source: int, targets: Ints) -> Cut:
        """A smallest cut between the source and the targets, the one nearest to the source."""
        self._fill(source, targets)
        reached = self._steps.came_by >= 0
        at_entry, behind = reached[0::2], reached[1::2]
        beyond = ~(at_entry | behind)
        crossing = (behind[self._tail] & beyond[self._head]) | (behind[self._head] & beyond[self._tail])
        crossing[self._lost] = False
        return Cut(np.flatnonzero(behind), np.flatnonzero(crossing), np.flatnonzero(at_entry & ~behind))

    def paths(self, source: int, targets: Ints) -> list[list[int]]:
        """As many disjoint simple paths as there are from the source to the targets, each as its links."""
        count = self._fill(source, targets)
        forward, backward = self._steps.room[1 : 4 * len(self._tail) : 2].reshape(2, -1)
        used = np.unique(self._touched[0][self._touched[0] < 4 * len(self._tail)] // 2 % max(1, len(self._tail)))
        onward: dict[int, list[tuple[int, int]]] = {}
        for link in used[forward[used] != backward[used]].tolist():
            ends = int(self._tail[link]), int(self._head[link])
            a, b = ends if forward[link] else ends[::-1]
            onward.setdefault(a, []).append((link, b))
        goals = {b for own in onward.values() for _, b in own if self._steps.goal[self._goal_of[b]]}
        return sorted((_follow(onward, source, goals) for _ in range(count)), key=len)

    def _aim(self, targets: Ints) -> None:
        steps, touched = self._steps, self._touched[0]
        steps.limit[touched] = steps.room[touched] = self._limit[touched]
        self._touched[0] = lost = np.append(2 * self._lost, 2 * (self._lost + len(self._tail)))
        steps.limit[lost] = steps.room[lost] = 0
        self._steps.came_by[:] = -1
        self._steps.goal[:] = False
        self._steps.goal[self._goal_of[targets]] = True

    def _fill(self, source: int, targets: Ints) -> int:
        found = zeros(1)
        self._aim(targets)
        changes, steps = _count_each(self._steps, ints([source]), _UNLIMITED, 1, found, True), self._steps
        changed = (
            steps.changed[:changes] if changes <= len(steps.changed) else np.flatnonzero(steps.room != steps.limit)
        )
        self._touched[0] = np.concatenate((self._touched[0], changed, changed ^ 1))
        return int(found[0])


def _follow(onward: dict[int, list[tuple[int, int]]], node: int, goals: set[int]) -> list[int]:
    """Use up one path of a flow, leaving out any cycle on the way."""
    arrived_by = {node: -1}
    while node not in goals:
        link, node = onward[node].pop()
        arrived_by.setdefault(node, link)
        while next(reversed(arrived_by)) != node:
            arrived_by.popitem()
    return list(arrived_by.values())[1:]


@routine
def _search(steps: _Steps, start: int) -> tuple[int, int]:
    """Breadth first to a goal. Returns it, or -1, and the number of places visited."""
    steps.visited[0], steps.came_by[start] = start, len(steps.to)
    done, count = 0, 1
    while done < count:
        place = steps.visited[done]
        done += 1
        for step in steps.leaving[steps.first[place] : steps.first[place + 1]]:
            there = steps.to[step]
            if steps.room[step] > 0 and steps.came_by[there] < 0:
                steps.came_by[there], steps.visited[count] = step, there
                count += 1
                if steps.goal[there]:
                    return there, count
    return -1, count


@kernel
def _count_each(steps: _Steps, sources: Ints, enough: int, most_short: int, found: Ints, keep: bool) -> int:
    """Count paths for one source after another.

    With ``keep``, the first maximum flow stays in place, and the number of steps that it ``changed`` is returned.
    """
    for position, source in enumerate(sources):
        start, paths, changes, goal = 2 * source + 1, 0, 0, 0
        while paths < enough and goal >= 0:
            goal, visits = _search(steps, start)
            if goal < 0 and keep:
                found[position] = paths
                return changes
            place = goal
            while place >= 0 and place != start:
                step = steps.came_by[place]
                steps.room[step] -= 1
                steps.room[step ^ 1] += 1
                if changes < len(steps.changed):
                    steps.changed[changes] = step
                changes += 1
                place = steps.to[step ^ 1]
            paths += goal >= 0
            for place in steps.visited[:visits]:
                steps.came_by[place] = -1
        for change in range(min(changes, len(steps.changed))):
            step = steps.changed[change] if changes <= len(steps.changed) else change  # on overflow, reset all
            steps.room[step], steps.room[step ^ 1] = steps.limit[step], steps.limit[step ^ 1]
        found[position] = paths
        steps.goal[start] = paths == enough
        most_short -= paths < enough
        if most_short == 0:
            break
    return 0
