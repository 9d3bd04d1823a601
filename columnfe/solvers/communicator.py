"""The MPI ranks that work on one analysis, or a single process."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeVar

import numpy as np

from columnfe.arrays import Floats
from columnfe.fem.body import Body

Value = TypeVar("Value")


@dataclass(frozen=True)
class Communicator:
    """Matrices are split between the ranks. Vectors are whole, and the same, on each."""

    comm: Any = None  # an mpi4py communicator

    @property
    def size(self) -> int:
        return 1 if self.comm is None else self.comm.size

    @property
    def rank(self) -> int:
        return 0 if self.comm is None else self.comm.rank

    def share(self, count: int) -> slice:
        """This rank's part of `count` things."""
        return slice(count * self.rank // self.size, count * (self.rank + 1) // self.size)

    def sum(self, values: Floats) -> Floats:
        if self.size == 1:
            return values
        total = np.empty(values.shape)
        self.comm.Allreduce(np.ascontiguousarray(values), total)
        return total

    def agree(self, value: Value) -> Value:
        """The first rank's value. Ranks on unlike processors round differently, but must branch alike."""
        return value if self.size == 1 else self.comm.bcast(value)

    def each(self, value: Value) -> list[Value]:
        return [value] if self.size == 1 else self.comm.allgather(value)


class BodyShare(Body):
    """One rank's elements of a body. Its forces are summed over the ranks, and so are the whole body's."""

    def __init__(self, body: Body, communicator: Communicator) -> None:
        self._communicator = communicator
        self._selections = {}
        self._shapes = [(*block.connectivity.shape[:2], 1, 1) for block in body.mesh.blocks]
        for index, block in enumerate(body.mesh.blocks):
            shapes, copies, _ = block.connectivity.shape
            chosen = (
                np.s_[:, communicator.share(copies)]
                if copies >= 2 * communicator.size
                else np.s_[communicator.share(shapes), :]
            )
            if block.connectivity[chosen].size:
                self._selections[index] = chosen
        super().__init__(replace(body.mesh, blocks=()), body.materials, body.axes)
        self.blocks = [body.blocks[index].subset(*chosen) for index, chosen in self._selections.items()]
        self.mesh = replace(body.mesh, blocks=tuple(block.block for block in self.blocks))

    def gathered(self, sums: Floats) -> Floats:
        return self._communicator.sum(sums)

    def own(self, by_block: Sequence[Floats]) -> list[Floats]:
        return [
            np.broadcast_to(by_block[index], np.broadcast_shapes(by_block[index].shape, self._shapes[index]))[
                chosen
            ]
            for index, chosen in self._selections.items()
        ]
