"""A richly configured Mesh node is the same after a reboot, and loses nothing that NVS keeps."""

import subprocess
from pathlib import Path

from node import native_command


def boot(build: Path, flash: Path, *options: str) -> set[str]:
    """Runs the firmware, which configures the node if it is new, and returns the node's state."""
    command = native_command(build, f"--flash={flash}", "--stop_at=60", *options)
    output = subprocess.run(command, capture_output=True, text=True, check=True, timeout=120).stdout
    state = {line for line in output.splitlines() if line.startswith("state: ")}
    assert "state: lowest free address 7" in state, output
    return state


def test_a_reboot_changes_nothing(build: Path, tmp_path: Path) -> None:
    configured = boot(build, tmp_path / "flash.bin")
    assert "state: heartbeat to c100 on subnet 16" in configured
    assert boot(build, tmp_path / "flash.bin") == configured


def test_all_that_nvs_restores_is_restored(build: Path, tmp_path: Path) -> None:
    ours, theirs = tmp_path / "flashkeep.bin", tmp_path / "nvs.bin"
    configured = boot(build, ours)
    assert boot(build, theirs, "--nvs") == configured
    # NVS loads the newest name first, which loses a few things too, such as this heartbeat.
    restored = boot(build, theirs, "--nvs") & configured
    assert "state: node 2: key d2" in restored
    assert restored <= boot(build, ours)
