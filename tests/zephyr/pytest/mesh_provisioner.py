"""Provisions one device over PB-ADV, without out-of-band authentication."""

import os
import struct

from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.hazmat.primitives.serialization import Encoding, PublicFormat
from mesh_air import Air
from mesh_crypto import cmac, k1, s1, seal

PB_ADV, BEACON = 0x29, 0x2B
LINK_OPEN, LINK_ACK, LINK_CLOSE, TRANSACTION_ACK = b"\x03", b"\x07", b"\x0b", b"\x01"
INVITE, CAPABILITIES, START, PUBLIC_KEY, _, CONFIRMATION, RANDOM, DATA, COMPLETE = range(9)
FIRST_SEGMENT, LATER_SEGMENT = 20, 23
PATIENCE_S = 30.0


def frame_check(data: bytes) -> int:
    check = 0xFF
    for byte in data:
        check ^= byte
        for _ in range(8):
            check = (check >> 1) ^ (0xE0 if check & 1 else 0)
    return 0xFF - check


class Link:
    """The simulated air loses nothing, so nothing is sent twice."""

    def __init__(self, air: Air, uuid: bytes) -> None:
        self._air = air
        self._id = os.urandom(4)
        self._sent = 0
        self._received = 0x80
        self._transmit(0, LINK_OPEN + uuid)
        self._await(0, LINK_ACK)

    def close(self) -> None:
        self._transmit(0, LINK_CLOSE + b"\x00")

    def send(self, kind: int, parameters: bytes) -> bytes:
        pdu = bytes([kind]) + parameters
        starts = range(FIRST_SEGMENT, len(pdu), LATER_SEGMENT)
        header = struct.pack(">BHB", len(starts) << 2, len(pdu), frame_check(pdu))
        self._transmit(self._sent, header + pdu[:FIRST_SEGMENT])
        for index, start in enumerate(starts, 1):
            self._transmit(self._sent, bytes([index << 2 | 2]) + pdu[start : start + LATER_SEGMENT])
        self._await(self._sent, TRANSACTION_ACK)
        self._sent += 1
        return parameters

    def receive(self, kind: int) -> bytes:
        segments: dict[int, bytes] = {}
        count = 0
        for data in self._air.listen(PB_ADV, PATIENCE_S):
            if data[4] != self._received:
                continue
            if data[5] & 3 == 0:
                count, segments[0] = (data[5] >> 2) + 1, data[9:]
            else:
                segments[data[5] >> 2] = data[6:]
            if len(segments) == count:
                pdu = b"".join(segments[index] for index in range(count))
                assert pdu[0] == kind, f"provisioning PDU {pdu.hex()} instead of type {kind}"
                self._transmit(self._received, TRANSACTION_ACK)
                self._received += 1
                return pdu[1:]
        raise TimeoutError(f"no provisioning PDU of type {kind}")

    def _transmit(self, transaction: int, data: bytes) -> None:
        self._air.send(PB_ADV, self._id + bytes([transaction]) + data)

    def _await(self, transaction: int, data: bytes) -> None:
        assert self._id + bytes([transaction]) + data in self._air.listen(PB_ADV, PATIENCE_S)


def provision(air: Air, net_key: bytes, address: int) -> bytes:
    """Gives the first device that sends a beacon a key and an address; returns its device key."""
    link = Link(air, next(air.listen(BEACON, PATIENCE_S))[1:17])
    private_key = ec.generate_private_key(ec.SECP256R1())
    point = private_key.public_key().public_bytes(Encoding.X962, PublicFormat.UncompressedPoint)

    inputs = link.send(INVITE, b"\x00") + link.receive(CAPABILITIES)
    inputs += link.send(START, bytes(5)) + link.send(PUBLIC_KEY, point[1:])
    their_point = link.receive(PUBLIC_KEY)
    their_key = ec.EllipticCurvePublicKey.from_encoded_point(ec.SECP256R1(), b"\x04" + their_point)
    secret = private_key.exchange(ec.ECDH(), their_key)

    salt = s1(inputs + their_point)
    confirmation_key = k1(secret, salt, b"prck")
    our_random = os.urandom(16)
    link.send(CONFIRMATION, cmac(confirmation_key, our_random + bytes(16)))
    their_confirmation = link.receive(CONFIRMATION)
    link.send(RANDOM, our_random)
    their_random = link.receive(RANDOM)
    assert their_confirmation == cmac(confirmation_key, their_random + bytes(16))

    salt = s1(salt + our_random + their_random)
    key_index, flags, iv_index = 0, 0, 0
    data = net_key + struct.pack(">HBIH", key_index, flags, iv_index, address)
    link.send(DATA, seal(k1(secret, salt, b"prsk"), k1(secret, salt, b"prsn")[3:], data, 8))
    link.receive(COMPLETE)
    link.close()
    return k1(secret, salt, b"prdk")
