"""Loading gmsh, whose wheel needs some of the system's libraries."""

import re
from typing import Any

from columnfe.errors import AnalysisError

_DEBIAN_PACKAGES = "libglu1-mesa libgl1 libopengl0 libxcursor1 libxft2 libxinerama1 libgomp1"


def import_gmsh() -> Any:
    try:
        import gmsh
    except OSError as error:
        library = re.search(r"lib[\w+-]+\.so[.\d]*", str(error))
        cause = f"the system library {library[0]} is missing" if library else str(error)
        raise AnalysisError(
            f"gmsh cannot start: {cause}. On Debian or Ubuntu: sudo apt-get install {_DEBIAN_PACKAGES}"
        ) from None
    return gmsh
