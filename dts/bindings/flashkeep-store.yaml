# What logs and record stores have in common. Changing where a store lies, or its block size or
# damage unit, makes it refuse the data already there until it is formatted.

include: base.yaml

properties:
  eeproms:
    type: phandles
    description: |
      One to four EEPROM chips with the same page size, used end to end.
      A store has either this or `partition`.

  partition:
    type: phandle
    description: A partition of NOR flash, ECC flash or RRAM.

  offset:
    type: int
    default: 0
    description: |
      Where the store starts within the chips or the partition, in bytes. By
      default, at their start.

  size:
    type: int
    description: |
      The size in bytes: 2 to 65,535 blocks. Without it, the store takes all
      the whole blocks after the offset.

  block-size:
    type: int
    description: |
      What the store reclaims at once, and so the limit on one commit or value.
      A power of two from 256 to 128 KiB (16 KiB without erase). Without it,
      1 KiB, or 16 damage units or one erase page if that is more.

  damage-unit:
    type: int
    default: 4
    description: |
      EEPROM only: the aligned group of bytes that a cut write can garble, up
      to a page. The default suits chips that keep ECC for every four bytes.

  max-transfer:
    type: int
    default: 128
    enum: [16, 32, 64, 128]
    description: |
      The most bytes in one call to the driver. The default fits the I2C
      controller of the nRF52832.

  ecc:
    type: boolean
    description: |
      Flash only: -EIO from a read means that the unit's ECC is broken, as a
      cut write leaves it, and not that a bus failed. Set it on STM32H7.

  ecc-nmi-handled:
    type: boolean
    description: |
      Silences the build's warning about STM32 flash whose broken ECC raises an
      NMI. Set it once the application handles that, or if the part has no ECC.

  no-auto-format:
    type: boolean
    description: Do not format even a blank medium until asked.
