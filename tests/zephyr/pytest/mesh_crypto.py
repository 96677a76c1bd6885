"""The security functions of the Bluetooth Mesh specification, under the names it gives them."""

from cryptography.hazmat.primitives.ciphers import Cipher, algorithms, modes
from cryptography.hazmat.primitives.ciphers.aead import AESCCM
from cryptography.hazmat.primitives.cmac import CMAC


def e(key: bytes, block: bytes) -> bytes:
    return bytes(Cipher(algorithms.AES(key), modes.ECB()).encryptor().update(block))


def cmac(key: bytes, message: bytes) -> bytes:
    state = CMAC(algorithms.AES(key))
    state.update(message)
    return bytes(state.finalize())


def seal(key: bytes, nonce: bytes, plain: bytes, mic_size: int) -> bytes:
    return bytes(AESCCM(key, mic_size).encrypt(nonce, plain, None))


def unseal(key: bytes, nonce: bytes, sealed: bytes, mic_size: int) -> bytes:
    return bytes(AESCCM(key, mic_size).decrypt(nonce, sealed, None))


def s1(message: bytes) -> bytes:
    return cmac(bytes(16), message)


def k1(secret: bytes, salt: bytes, info: bytes) -> bytes:
    return cmac(cmac(salt, secret), info)


def k2(net_key: bytes) -> tuple[int, bytes, bytes]:
    """The network's identifier, encryption key and privacy key."""
    key = cmac(s1(b"smk2"), net_key)
    first = cmac(key, b"\x00\x01")
    second = cmac(key, first + b"\x00\x02")
    return first[-1] & 0x7F, second, cmac(key, second + b"\x00\x03")


def k4(app_key: bytes) -> int:
    return k1(app_key, s1(b"smk4"), b"id6\x01")[-1] & 0x3F
