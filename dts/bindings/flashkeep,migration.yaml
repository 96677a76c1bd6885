description: |
  An old store whose data moves into a flashkeep store at boot. The old store
  is only read. The migration resumes after a power cut, and runs once.

    migration {
            compatible = "flashkeep,migration";
            system = "fruitymesh";
            partition = <&old_record_storage>;
            destination = <&settings>;
    };

  With `zephyr,deferred-init` it waits for a call of fk_store_migrate().

compatible: "flashkeep,migration"

include: base.yaml

properties:
  system:
    type: string
    required: true
    enum: [mumo, nrfmesh, fruitymesh, flashlogger]
    description: What wrote the old store.

  destination:
    type: phandle
    required: true
    description: |
      For mumo and flashlogger a "flashkeep,log" that has `records`; for the
      others a "flashkeep,records". It must not overlap the old store.

  eeproms:
    type: phandles
    description: |
      The chips of the old store, end to end. It has either this or `partition`.

  partition:
    type: phandle
    description: The flash partition of the old store. It may be read-only.

  offset:
    type: int
    default: 0
    description: |
      Where the old store starts within the chips or the partition, in bytes.
      By default at their start. MuMo's includes its 4 KiB of settings.

  size:
    type: int
    description: The size of the old store in bytes. Without it, all that follows.

  recovery-partition:
    type: phandle
    description: |
      nrfmesh only: the recovery page, on the same flash. Without it, that is
      the last page of the old store.

  page-size:
    type: int
    enum: [256, 512, 1024, 2048, 4096, 8192, 16384]
    description: The flash page of nrfmesh or fruitymesh. Without it, it is detected.

  allow-truncated:
    type: boolean
    description: Read what is there when the old store seems to be cut short.

  migration-id:
    type: int
    default: 0
    description: |
      0 to 255, and different for migrations that share a record store. It
      marks the migration as done, so keep it from release to release.

  key-base:
    type: int
    default: 0
    description: |
      Added to each old key, to keep several old stores apart. By default keys
      are unchanged. At most 0xFFFC0000.
