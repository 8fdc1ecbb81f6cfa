import platform
import shutil

from tools import ROOT, manifest
from tools.refresh import refresh
from tools.verify import verify

DIGEST_OF_ABC = "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad"  # FIPS 180-2


def test_manifest_names_each_fault(tmp_path):
    listing = manifest.listing({"a b": b"abc", "c": b"abc", "d": b"abc"})
    assert listing.startswith(f"{DIGEST_OF_ABC}  a b\n".encode())
    (tmp_path / "SHA256SUMS").write_bytes(listing + b"nonsense\n")
    (tmp_path / "a b").write_bytes(b"abc")
    (tmp_path / "c").write_bytes(b"abd")
    assert manifest.faults(tmp_path) == ["changed: c", "missing: d", "damaged: SHA256SUMS, line 4"]


def test_a_manifest_of_the_first_release_is_read_and_written_alike(tmp_path):
    """One of the files that it lists is still in the repository as it was."""
    name = "data/repair_times.csv"
    lines = (ROOT / "tests/data/v1/SHA256SUMS").read_bytes().splitlines(keepends=True)
    (tmp_path / "SHA256SUMS").write_bytes(b"".join(lines))
    (tmp_path / "data").mkdir()
    shutil.copy(ROOT / name, tmp_path / name)
    others = manifest.faults(tmp_path)
    assert len(others) == len(lines) - 1 and all(line.startswith("missing: ") for line in others)
    assert manifest.listing({name: (ROOT / name).read_bytes()}) in lines
    (tmp_path / name).write_text("0")
    assert set(manifest.faults(tmp_path)) == {*others, f"changed: {name}"}


def test_a_changed_or_lost_manifest_fails(tmp_path, monkeypatch):
    monkeypatch.setenv("LIFECORE_CHECK", "1")
    (tmp_path / "html").mkdir()
    assert not verify(tmp_path)
    (tmp_path / "SHA256SUMS").write_text(f"{DIGEST_OF_ABC}  a\n")
    (tmp_path / "a").write_text("abc")
    assert verify(tmp_path)
    (tmp_path / "a").write_text("abd")
    assert not verify(tmp_path)


def test_refresh_is_stable_and_verify_names_what_moved(small_compendium, capsys):
    root = small_compendium
    notebook, ledger = root / "book/dey.ipynb", root / "data/derived/claims/dey.csv"
    refresh(root)
    stored = notebook.read_bytes()
    refresh(root)
    assert notebook.read_bytes() == stored
    assert platform.python_version().encode() not in stored
    assert verify(root)

    (root / "data/value.txt").write_text("2.5")
    assert not verify(root)
    report = capsys.readouterr().out
    assert "moved: claims/dey.csv, Eq. 1: recomputed was 1.5, and is now 2.5" in report
    assert "was: the value is 1.5" in report
    assert "now: the value is 2.5" in report
    assert notebook.read_bytes() == stored
    assert ledger.read_text() == "where,recomputed\nEq. 1,1.5\n"
