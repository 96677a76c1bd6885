description: |
  A flashkeep log: measurements and blobs by sequence number and time.

    measurements: measurements {
      compatible = "flashkeep,log";
      eeproms = <&eeprom0>;
      offset = <4096>;
      records = <&settings>;

      temperature {
        channel = <0 0>;
        unit = "C";
        decimals = <2>;
      };
    };

compatible: "flashkeep,log"

include: [flashkeep-store.yaml, flashkeep-forward.yaml]

properties:
  records:
    type: phandle
    description: |
      The record store that keeps this log's channel names, chip count, cursors
      and identity. It serves one log, and the two share a lock.

  detect-chips:
    type: boolean
    description: |
      Use the leading `eeproms` that answer when the log is formatted. If one of
      them is silent later, mounting fails. Needs `records`, and no `size`.

  verify-writes:
    type: boolean
    description: |
      Read back all of every write, as a record store always does. Without
      it, the last four bytes of every program are read back.

child-binding:
  description: A channel's name and unit, for the shell and for exports.

  properties:
    channel:
      type: array
      required: true
      description: The device index (0 to 31) and the index on that device (0 to 7).

    label:
      type: string
      description: The name, if it is not the node's.

    unit:
      type: string
      description: The unit, such as "hPa".

    decimals:
      type: int
      enum: [0, 1, 2, 3, 4, 5, 6]
      description: |
        The decimal places that FK_DT_SENSOR_SAMPLE() rounds to. Without it, all
        six are kept. Values that are appended as floats are never rounded.
