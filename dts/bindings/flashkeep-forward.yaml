# The store-and-forward properties of a log. They can be changed on a node that holds data.

properties:
  store-and-forward:
    type: boolean
    description: |
      Guard the clock, and keep cursors, pushed days, identity, health and bad
      blocks in the log's `records`, which this needs. The properties below
      need this one.

  clock-policy:
    type: string
    enum: ["refuse", "flag", "off"]
    description: |
      What happens to an entry dated before the last good time, or too far
      after it. Without this it is refused. "flag" stores it flagged.

  max-clock-step-seconds:
    type: int
    description: |
      The largest step forward that is trusted; 0 for any. Without it, 31 days.

  refuse-when-full:
    type: boolean
    description: |
      Refuse appends rather than overwrite entries that are neither
      acknowledged on every cursor nor, with no cursor open, marked as pushed.

  daily-cap-bytes:
    type: int
    description: The most bytes of the medium that one UTC day may take.

  retention-days:
    type: int
    description: |
      How old delivered entries must be for `gc` to free them, from 0 to
      65,535. Without it, 7.

  uplink-history:
    type: int
    description: |
      How many uplink frame counts are remembered, from 0 to 255, at one record
      each. Without it, 16.

  no-boot-count:
    type: boolean
    description: |
      Spare the record write of each boot, on a node that boots for every sample.

  reset-code:
    type: string
    description: What a factory reset must be given. Without it there is none.
