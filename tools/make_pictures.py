"""Render the docs' pictures: `python tools/dev.py pictures`."""

import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PICTURES = {
    "dome": ("geodesic_dome", "--color", "displacement"),
    "portal-moments": ("textbook_portal", "--diagram", "M"),
    "footbridge-utilisation": ("footbridge", "--case", "envelope", "--color", "utilisation"),
}


def main(names: list[str]) -> None:
    for name in names or PICTURES:
        sample, *options = PICTURES[name]
        command = ["solve", f"samples/{sample}.json", "--image", f"docs/images/{name}.png", *options]
        subprocess.run(
            [sys.executable, "-m", "frame_addon", *command],
            cwd=ROOT,
            check=True,
            stdout=subprocess.DEVNULL,
            timeout=600,
        )
        print(f"Wrote docs/images/{name}.png")


if __name__ == "__main__":
    main(sys.argv[1:])
