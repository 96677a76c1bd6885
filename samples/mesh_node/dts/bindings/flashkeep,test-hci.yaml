description: |
  A Bluetooth controller for tests that can only advertise and scan. Its radio
  is the parent UART: each advertisement is a line of hex, in either direction.

compatible: "flashkeep,test-hci"

include: bt-hci.yaml

properties:
  bt-hci-name:
    default: "test"
  bt-hci-bus:
    default: "virtual"
