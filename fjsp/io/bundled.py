"""The notebooks and data that ship with the package."""

from pathlib import Path

_PACKAGE = Path(__file__).parent.parent
# A wheel carries them inside the package. In a clone they stand beside it.
_ROOT = _PACKAGE / "bundled" if (_PACKAGE / "bundled").is_dir() else _PACKAGE.parent
NOTEBOOKS, DATA = _ROOT / "notebooks", _ROOT / "data"
STANDIN_SHOP, STANDIN_POWER = DATA / "standin_shop.csv", DATA / "standin_power.csv"
