import runpy
from pathlib import Path


def test_the_manuals_validation_tables_are_current():
    script = runpy.run_path(str(Path(__file__).parents[2] / "docs" / "scripts" / "validation.py"))
    for path, page in script["pages"]().items():
        assert path.read_text("utf-8") == page, "run python docs/scripts/validation.py"
