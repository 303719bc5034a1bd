"""Writing an output leaves the path what it was, and loses nothing when it fails."""

import os
import stat
import subprocess
import sys

import pytest

from kmetric_ilp.runtime.files import refuse_unwritable, replacing

pytestmark = pytest.mark.skipif(os.name != "posix", reason="links, pipes and devices need a POSIX system")


def write(path, text="new"):
    refuse_unwritable(path)
    with replacing(path) as draft:
        draft.write_text(text)


@pytest.mark.parametrize("link", [os.symlink, os.link])
def test_a_link_is_written_through(link, tmp_path):
    real = tmp_path / "real"
    real.write_text("old")
    real.chmod(0o600)
    link(real, tmp_path / "link")
    with pytest.raises(ZeroDivisionError), replacing(tmp_path / "link") as draft:
        draft.write_text("half")
        raise ZeroDivisionError
    assert real.read_text() == "old"
    write(tmp_path / "link")
    assert real.read_text() == "new" and real.samefile(tmp_path / "link")
    assert stat.S_IMODE(real.stat().st_mode) == 0o600
    assert sorted(path.name for path in tmp_path.iterdir()) == ["link", "real"]


def test_a_link_to_a_file_that_is_yet_to_be_made(tmp_path):
    (tmp_path / "link").symlink_to("real")
    write(tmp_path / "link")
    assert (tmp_path / "real").read_text() == "new"
    (tmp_path / "astray").symlink_to("no-folder/real")
    with pytest.raises(FileNotFoundError, match="astray"):
        refuse_unwritable(tmp_path / "astray")


def test_a_pipe_is_written_through(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    reader = os.open(tmp_path / "pipe", os.O_RDWR | os.O_NONBLOCK)
    write(tmp_path / "pipe")
    assert os.read(reader, 10) == b"new" and (tmp_path / "pipe").is_fifo()
    os.close(reader)


def test_standard_output_keeps_what_is_printed_to_it(tmp_path):
    code = "from kmetric_ilp.runtime.files import *; print(1)\nwith replacing('out') as d: d.write_text('2')\nprint(3)"
    with (tmp_path / "out").open("w") as out:
        subprocess.run([sys.executable, "-c", code], cwd=tmp_path, stdout=out, check=True)
    assert (tmp_path / "out").read_text() == "1\n23\n"
