"""What the limit states that solve a model share: they solve it no more often than they must."""

from functools import lru_cache
from typing import Any

import numpy as np

from columnfe.arrays import Floats
from columnfe.models.case import Case
from columnfe.studies.reliability.limit_states.base import LimitState
from columnfe.studies.reliability.study import Study

_CACHED = 1024


class Costly(LimitState):
    is_costly = True
    step = 2e-3
    tolerance = 1e-4

    def __init__(self, name: str, study: Study) -> None:
        super().__init__(name, study)
        self._is_solved = study.where(self._enters_model)
        self._solved = lru_cache(_CACHED)(self._counted)

    def _enters_model(self, path: str) -> bool:
        return True

    def _model_case(self, point: Floats) -> Case:
        """The case at the point, with the variables that the model does not read left at their means."""
        return self.study.case_at(np.where(self._is_solved, point, self.study.means))

    def _solve(self, case: Case) -> Any:
        raise NotImplementedError

    def _counted(self, case: Case) -> Any:
        self._count_run()
        return self._solve(case)
