description: A sensor that makes its readings up, so that the samples run without one.

compatible: "flashkeep,generated-sensor"

include: sensor-device.yaml
