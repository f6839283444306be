import sys
from importlib import metadata

import numpy as np
import PySide6
import pytest
import python_calamine

from scripts.packaging import licences


def test_a_build_ships_the_licences_of_the_packages_that_it_bundles_and_no_others(tmp_path):
    licences.gather([np.__file__, PySide6.__file__, python_calamine.__file__], tmp_path)
    texts = {path.stem: path.read_text(encoding="utf-8") for path in tmp_path.iterdir()}
    assert "NumPy Developers" in texts[f"numpy-{np.__version__}"]
    assert "quick-xml" in texts[f"python-calamine-{metadata.version('python-calamine')}"]
    assert "GNU LESSER GENERAL PUBLIC LICENSE" in texts["LGPL-3.0"]
    assert "Bitstream" in texts["DejaVu-Sans"] and "MIT License" in texts["Dynorder"]
    assert "PySide6" in texts["INDEX"] and "scipy" not in texts["INDEX"]


def test_a_package_with_no_licence_stops_the_build(tmp_path, monkeypatch):
    record = tmp_path / "bare-1.0.dist-info"
    record.mkdir()
    (record / "METADATA").write_text("Name: bare\nVersion: 1.0\n")
    (record / "RECORD").write_text("bare.py,,\n")
    (tmp_path / "bare.py").touch()
    monkeypatch.setattr(sys, "path", [str(tmp_path)])
    with pytest.raises(SystemExit, match="bare is bundled, but has no licence"):
        licences.gather([str(tmp_path / "bare.py")], tmp_path / "licences")
