"""samples/mesh_node on native_sim, seen by a provisioner that outlives its restarts."""

import struct
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from mesh_air import Air
from mesh_peer import Key, Peer
from mesh_provisioner import BEACON, provision
from node import Node, native_command, running
from readings import read_on_node, unpack_on_host

NET_KEY = bytes(range(16))
APP_KEY = Key(bytes(range(16, 32)), of_application=True)
NODE, PEER = 0x0102, 0x0001
COMPANY = struct.pack("<H", 0x05F1)
HISTORY_MODEL = COMPANY + struct.pack("<H", 1)
HISTORY_GET, HISTORY_STATUS = b"\xc1" + COMPANY, b"\xc2" + COMPANY
APP_KEY_ADD, APP_KEY_STATUS = b"\x00", b"\x80\x03"
MODEL_APP_BIND, MODEL_APP_STATUS = b"\x80\x3d", b"\x80\x3e"
NODE_RESET, NODE_RESET_STATUS = b"\x80\x49", b"\x80\x4a"
SUCCESS, UNPROVISIONED = b"\x00", 0x00
PLACE_SIZE = 12
RESTARTS = 4


@contextmanager
def boot(build: Path, flash: Path) -> Iterator[tuple[Node, Air]]:
    with running(native_command(build, f"--flash={flash}")) as node:
        terminal = node.await_log(r"uart_1 connected to pseudotty: (\S+)\n")
        with closing(Air(terminal[1])) as air:
            yield node, air


def join(air: Air) -> tuple[Peer, Key]:
    device_key = Key(provision(air, NET_KEY, NODE), of_application=False)
    peer = Peer(air, NET_KEY, PEER, NODE)
    added = peer.ask(device_key, APP_KEY_ADD + bytes(3) + APP_KEY.value)
    assert added.startswith(APP_KEY_STATUS + SUCCESS)
    bound = peer.ask(device_key, MODEL_APP_BIND + struct.pack("<HH", NODE, 0) + HISTORY_MODEL)
    assert bound.startswith(MODEL_APP_STATUS + SUCCESS)
    return peer, device_key


def history_get(place: bytes = bytes(PLACE_SIZE)) -> bytes:
    return HISTORY_GET + place


def test_node_stays_in_its_network_across_power_cuts(build: Path, tmp_path: Path) -> None:
    flash = tmp_path / "flash.bin"
    with boot(build, flash) as (node, air):
        peer, _ = join(air)

    for restart in range(RESTARTS):
        with boot(build, flash) as (node, peer.air):
            node.await_log(f"provisioned as 0x{NODE:04x}")
            # A varying count puts the cut at different distances from the last stored number.
            for _ in range(1 + restart):
                assert peer.ask(APP_KEY, history_get()).startswith(HISTORY_STATUS)

    assert len(peer.heard) > RESTARTS
    assert peer.heard == sorted(set(peer.heard)), "a sequence number was used twice"


def test_replay_list_survives_a_power_cut(build: Path, tmp_path: Path) -> None:
    flash = tmp_path / "flash.bin"
    with boot(build, flash) as (node, air):
        peer, _ = join(air)
        recorded = peer.encode(APP_KEY, history_get())
        peer.transmit(recorded)
        assert peer.receive(APP_KEY, 30)

    with boot(build, flash) as (node, peer.air):
        node.await_log("provisioned as")
        peer.transmit(recorded)
        node.await_log("Replay: src 0x0001")
        assert peer.receive(APP_KEY, 1) is None
        assert peer.ask(APP_KEY, history_get()).startswith(HISTORY_STATUS)


def test_node_that_was_reset_stays_out_of_the_network(build: Path, tmp_path: Path) -> None:
    flash = tmp_path / "flash.bin"
    with boot(build, flash) as (node, air):
        peer, device_key = join(air)
        assert peer.ask(device_key, NODE_RESET) == NODE_RESET_STATUS
        assert any(beacon[0] == UNPROVISIONED for beacon in air.listen(BEACON, 30))

    with boot(build, flash) as (node, air):
        node.await_log("waiting for a provisioner")
        join(air)


def test_history_model_serves_the_whole_log(build: Path, tmp_path: Path) -> None:
    flash, dump = tmp_path / "flash.bin", tmp_path / "dump.hex"
    with boot(build, flash) as (node, air):
        peer, _ = join(air)
        for row in range(1, 41):
            node.run(f"fk append {1000 + 600 * row} {row**3 % 1009}.25")

        packets, place = [], bytes(PLACE_SIZE)
        while True:
            status = peer.ask(APP_KEY, history_get(place)).removeprefix(HISTORY_STATUS)
            place, packet = status[:PLACE_SIZE], status[PLACE_SIZE:]
            if not packet:
                break
            packets.append(packet.hex())

        dump.write_text("\n".join(node.run("fk dump")))
        logged = read_on_node(node)
    assert len(packets) > 1 and len(logged) == 41
    assert unpack_on_host(packets, dump) == logged
