"""The finite-element models of a tubesheet."""

from enum import StrEnum


class MeshModel(StrEnum):
    """A finite-element model of a tubesheet. Its value is its name in `analysis.models`."""

    ISOTROPIC_PLATE = "esp_isotropic"
    ANISOTROPIC_PLATE = "esp_anisotropic"
    RECOVERED_PLATE = "esp_recovered"
    HYBRID = "hybrid_3d"
    SOLID = "solid_3d"

    @property
    def has_real_holes(self) -> bool:
        return self in (MeshModel.HYBRID, MeshModel.SOLID)

    @property
    def by_rcc_mr(self) -> bool:
        """Whether ligament stresses are derived from the equivalent plate's by RCC-MR's rule."""
        return self in (MeshModel.ISOTROPIC_PLATE, MeshModel.ANISOTROPIC_PLATE)
