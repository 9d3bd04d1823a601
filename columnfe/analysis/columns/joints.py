"""The interfaces of a column that slip or open."""

import numpy as np

from columnfe.arrays import Floats
from columnfe.errors import InputError
from columnfe.fem.body import Body
from columnfe.fem.joints import Joint
from columnfe.fem.springs import Springs
from columnfe.fem.swept_joints import SweptJoint, swept_joint
from columnfe.models.interface import Interface

# Three points each way integrate a spring exactly. Contact takes two, as more would outnumber its nodes.
_GAUSS_POINTS = {"slip": 3, "rough": 2}


class ColumnJoints:
    def __init__(self, settings: Interface, body: Body) -> None:
        self.settings = settings
        loose = [each for each in body.mesh.interfaces if settings.loosens(*each.sides)]
        if loose and body.mesh.sweep is None:
            raise InputError(
                f"{settings.kind} needs a mesh that is one section swept along z", "interface.kind"
            )
        self.by_name: dict[str, SweptJoint] = {}
        for each in loose:
            rule = np.polynomial.legendre.leggauss(_GAUSS_POINTS[settings.kind])
            self.by_name[each.name] = swept_joint(body, each, rule)

    @property
    def rough(self) -> list[Joint]:
        return [each.joint for each in self.by_name.values() if self.settings.kind == "rough"]

    def stiffness(self, swept: SweptJoint) -> Floats:
        """The shear stress per slip at each point."""
        widths = swept.line_widths()
        return np.broadcast_to(self.settings.stiffness_over(widths), widths.shape)

    def slip_springs(self, size: int) -> list[Springs]:
        return [
            each.joint.springs(size, each.joint.penalty, np.minimum(self.stiffness(each), each.joint.penalty))
            for each in self.by_name.values()
            if self.settings.kind == "slip"
        ]
