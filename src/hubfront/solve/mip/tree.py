"""Branch and bound: the one loop behind `design_tree` and `big_m`, which differ in their nodes.

The leaves cover every solution that beats the incumbent, so the least of their bounds is a bound.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from typing import Generic, Self, TypeVar

from hubfront.solve.search import Search
from hubfront.solve.verify.bounds import Bound, Prover


class Node(ABC):
    bound: Bound
    is_solved: bool

    @abstractmethod
    def solve(self, search: Search, elsewhere: float) -> None:
        """Raise the node's bound. ``elsewhere`` is the least bound of the other leaves."""

    @abstractmethod
    def children(self, search: Search) -> list[Self] | None:
        """Nodes that cover all in this one that beats the incumbent. None if it cannot be split."""

    @property
    def leads_to_solution(self) -> bool:
        """Whether branching here is the way to a first solution."""
        return False


N = TypeVar("N", bound=Node)


class Tree(Generic[N]):
    def __init__(self, roots: Sequence[N], on_bound: Callable[[Bound], None]) -> None:
        """``on_bound`` is called with the least bound of all leaves whenever it may move."""
        self._open, self._on_bound = list(roots), on_bound
        self._stuck: list[N] = []
        """The leaves that cannot be split."""

    def solve_nodes(self, search: Search, past_stuck: bool) -> Iterator[N]:
        """Best-first search, which yields each node once it is solved.

        A leaf that cannot be split fixes the bound. Only ``past_stuck`` does the search then go on,
        for the better solutions that other leaves may hold.
        """
        self._on_bound(self._least_bound())
        node = self._lowest(search)
        while node and not search.is_over:
            if not node.is_solved:
                node.solve(search, self._least_bound(without=node).value)
                self._on_bound(self._least_bound())
                yield node
                is_diving = node.leads_to_solution and not search.incumbent
                node = node if is_diving else self._lowest(search)
                continue
            children = node.children(search)
            self._open = [*(children or ()), *(other for other in self._open if other is not node)]
            if children is None:
                self._stuck.append(node)
                if not past_stuck:
                    return
            self._on_bound(self._least_bound())
            node = children[0] if children else self._lowest(search)

    def _lowest(self, search: Search) -> N | None:
        """The open node with the least bound, unless all are pruned."""
        node = min(self._open, key=lambda node: node.bound.value, default=None)
        return node if node and node.bound.value < search.pruning_value else None

    def _least_bound(self, without: N | None = None) -> Bound:
        bounds = [node.bound for node in (*self._open, *self._stuck) if node is not without]
        least = min(bounds, default=Bound(math.inf, Prover.PROPAGATION))
        return least._replace(max_error=max((bound.max_error for bound in bounds), default=0))
