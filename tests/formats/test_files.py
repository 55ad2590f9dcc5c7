import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from frame_addon import ModelError, read_model
from frame_addon.formats import atomic_write, extensions, files, model_from_dict, model_to_dict


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_encodings_and_line_ends_give_the_same_model(document, tmp_path, encoding):
    path = tmp_path / "Brücke 橋.JSON"
    path.write_bytes(json.dumps(document, ensure_ascii=False, indent=1).replace("\n", "\r\n").encode(encoding))
    found = model_to_dict(read_model(path))
    if encoding == "cp1252":
        assert "Windows-1252" in found["warnings"].pop()
    assert found == model_to_dict(model_from_dict(document))


def test_a_fault_in_a_guessed_code_page_says_how_to_mend_it(tmp_path):
    (tmp_path / "m.json").write_bytes('{"title": "ソx"}'.encode("cp932"))  # its second byte is a backslash
    with pytest.raises(ModelError, match="save it as UTF-8"):
        read_model(tmp_path / "m.json")


@pytest.mark.parametrize(("name", "words"), [("none.json", "no such file"), ("m.txt", r"must end in \.json")])
def test_unreadable_paths(tmp_path, name, words):
    assert ".json" in extensions("read_model")
    with pytest.raises(ModelError, match=words):
        read_model(tmp_path / name)


def test_a_file_past_the_limit_is_not_read(tmp_path, monkeypatch):
    monkeypatch.setattr(files, "MAX_BYTES", 1)
    (tmp_path / "m.json").write_text("{}")
    with pytest.raises(ModelError, match="larger than the limit"):
        read_model(tmp_path / "m.json")


def test_a_fault_while_writing_leaves_the_old_file_whole(tmp_path):
    path = tmp_path / "old.txt"
    path.write_text("old")
    with pytest.raises(ModelError, match=r"old\.txt.*no space left"), atomic_write(path) as draft:
        draft.write_text("half")
        raise OSError(28, "No space left on device")
    assert (path.read_text(), list(tmp_path.iterdir())) == ("old", [path])


@pytest.mark.skipif(os.name == "nt", reason="links and modes are POSIX's")
def test_writing_keeps_links_and_modes(tmp_path):
    real, link = tmp_path / "real", tmp_path / "link"
    real.touch(0o640)
    link.symlink_to(real)
    with atomic_write(link) as draft:
        draft.write_text("new")
    assert (link.is_symlink(), real.read_text(), real.stat().st_mode & 0o777) == (True, "new", 0o640)


def test_formats_do_not_import_scipy():
    code = "import sys, frame_addon.formats; sys.exit('scipy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], cwd=Path(__file__).parents[2], timeout=60).returncode == 0
