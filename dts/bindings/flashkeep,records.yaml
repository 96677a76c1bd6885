description: |
  A flashkeep record store: values by 32-bit key.

    settings: settings {
      compatible = "flashkeep,records";
      eeproms = <&eeprom0>;
      size = <4096>;
    };

compatible: "flashkeep,records"

include: flashkeep-store.yaml

properties:
  index-entries:
    type: int
    default: 64
    description: |
      Keys that are found without a search, at 8 bytes of RAM each. Results are
      the same with any number, 0 included, but a smaller index costs passes
      over the store. A Zephyr setting has two keys. The default covers a small
      node's configuration.
