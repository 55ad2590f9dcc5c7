"""Run the demo, the tests, the checks or the build, each in an environment of its own: `python tools/dev.py -h`."""

# Every Python must be able to parse this file, so that an unsuitable one can be told what to do.
import sys

WRONG_PYTHON = """\
This is Python {0}.{1}, but Blender's Python module (bpy) is made only for Python 3.11 and 3.13.
Install either (from python.org, with your package manager, or with `pyenv install 3.13`) and run:

    python3.13 {2}

On Windows, write `py -3.13` for `python3.13`."""

if __name__ == "__main__":
    if sys.version_info[:2] not in ((3, 11), (3, 13)):
        sys.exit(WRONG_PYTHON.format(sys.version_info[0], sys.version_info[1], " ".join(sys.argv)))

    from devtools.commands import main

    sys.exit(main(sys.argv[1:]))
