import pytest
from pytest import approx

from frame_addon.model import ModelError, Units
from frame_addon.sections import catalogue_material, catalogue_section, section_names, shape_section

PUBLISHED = {  # A, Iy, Iz and J of the European tables (cm), and of the AISC manual (in)
    ("ipe300", "cm"): (53.81, 8356, 603.8, 20.12),
    ("HE 200 B", "cm"): (78.08, 5696, 2003, 59.28),
    ("UNP-200", "cm"): (32.2, 1910, 148, 11.9),
    ("CHS 114,3 × 5.0", "cm"): (17.2, 257, 257, 514),
    ("shs 100x5", "cm"): (18.7, 279, 279, 439),
    ("RHS200x100x8", "cm"): (44.8, 2234, 739, 1804),
    ("w12x26", "in"): (7.65, 204, 17.3, 0.300),
    ("C12X20.7", "in"): (6.08, 129, 3.86, 0.369),
    ("L6x4x½", "in"): (4.75, 17.3, 6.22, 0.407),
    ("HSS 5 1/2 x 5-1/2 x 3/8", "in"): (6.88, 29.7, 29.7, 49.0),
    ("pipe 3-1/2 xs", "in"): (3.43, 5.94, 5.94, 11.9),
}


@pytest.mark.parametrize(("name", "unit"), PUBLISHED)
def test_published_values(name, unit):
    section = catalogue_section(name, Units(unit))
    assert approx(PUBLISHED[name, unit], rel=5e-3) == (section.A, section.Iy, section.Iz, section.J)


def test_each_name_finds_itself_and_its_outline_suits_its_numbers():
    for name in section_names()[::7]:
        section = catalogue_section(name.upper(), Units("mm"))
        drawn = shape_section(name, section.shape, section.dimensions)
        assert section.name == name
        assert approx((drawn.A, drawn.Iy, drawn.Iz), rel=0.06) == (section.A, section.Iy, section.Iz), name


def test_near_misses():
    with pytest.raises(ModelError, match="mean 'W12x26'"):
        catalogue_section("W12x27", Units())
    with pytest.raises(ModelError, match="S355"):
        catalogue_material("S356", Units())


def test_materials_are_converted():
    """EN 1993-1-1 and AISC 360."""
    steel, us = catalogue_material("s355 J2", Units("m", "kN")), catalogue_material("ASTM A992", Units("ft", "kip"))
    assert (steel.E, steel.fy, steel.unit_weight) == approx((210e6, 355e3, 77))
    assert (us.E, us.fy, us.unit_weight) == approx((29000 * 144, 50 * 144, 0.49))
