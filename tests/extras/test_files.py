import os
import stat

import pytest

from lifecore.extras.files import write_safely

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs links, modes and size limits")


def test_text_and_bytes_are_written_as_they_are(tmp_path):
    path = tmp_path / "out.csv"
    write_safely(path, b"\x00\xff")
    assert path.read_bytes() == b"\x00\xff"
    write_safely(str(path), "é\n")
    assert path.read_bytes() == b"\xc3\xa9\n"
    assert list(tmp_path.iterdir()) == [path]


@posix_only
def test_a_write_that_fails_midway_keeps_the_old_file_and_names_it(tmp_path):
    import resource

    path = tmp_path / "out.csv"
    path.write_text("old")
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (100, limits[1]))
    try:
        with pytest.raises(OSError, match="too large") as caught:
            write_safely(path, "new" * 100)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert caught.value.filename == str(path)
    assert path.read_text() == "old"
    assert list(tmp_path.iterdir()) == [path]


def test_a_missing_folder_is_reported_under_the_files_name(tmp_path):
    with pytest.raises(FileNotFoundError, match=r"out\.csv"):
        write_safely(tmp_path / "missing" / "out.csv", "new")


@posix_only
def test_a_link_and_the_permissions_are_kept(tmp_path):
    real, link = tmp_path / "real.csv", tmp_path / "link.csv"
    real.write_text("old")
    real.chmod(0o640)
    link.symlink_to(real)
    write_safely(link, "new")
    assert link.is_symlink()
    assert real.read_text() == "new"
    assert stat.S_IMODE(real.stat().st_mode) == 0o640
