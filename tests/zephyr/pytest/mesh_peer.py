"""A mesh node that talks to one other: network and transport layers, at IV index 0."""

from collections.abc import Iterator
from dataclasses import dataclass

from mesh_air import Air
from mesh_crypto import e, k2, k4, seal, unseal

MESH_MESSAGE = 0x2A
IV_INDEX = bytes(4)
CONTROL, SEGMENTED, APPLICATION = 0x80, 0x80, 0x40
TTL = 3
SEGMENT, LONGEST_UNSEGMENTED = 12, 15


@dataclass(frozen=True)
class Key:
    value: bytes
    of_application: bool

    def header(self) -> int:
        return APPLICATION | k4(self.value) if self.of_application else 0

    def nonce(self, seq: int, route: bytes, long_mic: bool = False) -> bytes:
        kind = bytes([1 if self.of_application else 2, long_mic << 7])
        return kind + seq.to_bytes(3, "big") + route + IV_INDEX


class Peer:
    def __init__(self, air: Air, net_key: bytes, address: int, node: int) -> None:
        self.air = air
        self.heard: list[int] = []
        """The sequence number of each network PDU that the node has sent, in order."""
        self._nid, self._encryption_key, self._privacy_key = k2(net_key)
        self._address = address.to_bytes(2, "big")
        self._node = node.to_bytes(2, "big")
        self._seq = 0

    def encode(self, key: Key, message: bytes) -> list[bytes]:
        """The network PDUs of an access message."""
        sealed = seal(key.value, key.nonce(self._seq, self._address + self._node), message, 4)
        if len(sealed) <= LONGEST_UNSEGMENTED:
            return [self._wrap(bytes([key.header()]) + sealed)]
        parts = [sealed[at : at + SEGMENT] for at in range(0, len(sealed), SEGMENT)]
        header = (SEGMENTED | key.header()) << 24 | (self._seq & 0x1FFF) << 10 | len(parts) - 1
        return [
            self._wrap((header | index << 5).to_bytes(4, "big") + part)
            for index, part in enumerate(parts)
        ]

    def transmit(self, pdus: list[bytes]) -> None:
        for pdu in pdus:
            self.air.send(MESH_MESSAGE, pdu)

    def ask(self, key: Key, message: bytes) -> bytes:
        self.transmit(self.encode(key, message))
        answer = self.receive(key, 30)
        assert answer is not None, f"no answer to {message.hex()}"
        return answer

    def receive(self, key: Key, seconds: float) -> bytes | None:
        route = self._node + self._address
        parts: dict[int, bytes] = {}
        for seq, pdu in self._listen(seconds):
            if not pdu[0] & SEGMENTED:
                return unseal(key.value, key.nonce(seq, route), pdu[1:], 4)
            header = int.from_bytes(pdu[1:4], "big")
            long_mic, seq_zero, count = bool(header >> 23), header >> 10 & 0x1FFF, (header & 31) + 1
            parts[header >> 5 & 31] = pdu[4:]
            if len(parts) == count:
                ack = (seq_zero << 34 | (1 << count) - 1).to_bytes(7, "big")
                self.transmit([self._wrap(ack, CONTROL)])
                nonce = key.nonce(seq - (seq - seq_zero) % 0x2000, route, long_mic)
                sealed = b"".join(parts[index] for index in range(count))
                return unseal(key.value, nonce, sealed, 8 if long_mic else 4)
        return None

    def _listen(self, seconds: float) -> Iterator[tuple[int, bytes]]:
        for pdu in self.air.listen(MESH_MESSAGE, seconds):
            header = self._obfuscate(pdu[1:7], pdu[7:])
            plain = unseal(self._encryption_key, network_nonce(header), pdu[7:], mic_size(header))
            assert header[4:] == self._node
            self.heard.append(int.from_bytes(header[1:4], "big"))
            if not header[0] & CONTROL:
                yield self.heard[-1], plain[2:]

    def _wrap(self, transport_pdu: bytes, control: int = 0) -> bytes:
        header = bytes([control | TTL]) + self._seq.to_bytes(3, "big") + self._address
        self._seq += 1
        plain = self._node + transport_pdu
        sealed = seal(self._encryption_key, network_nonce(header), plain, mic_size(header))
        return bytes([self._nid]) + self._obfuscate(header, sealed) + sealed

    def _obfuscate(self, header: bytes, sealed: bytes) -> bytes:
        mask = e(self._privacy_key, bytes(5) + IV_INDEX + sealed[:7])
        return bytes(a ^ b for a, b in zip(header, mask[:6], strict=True))


def network_nonce(header: bytes) -> bytes:
    return b"\x00" + header + bytes(2) + IV_INDEX


def mic_size(header: bytes) -> int:
    return 8 if header[0] & CONTROL else 4
