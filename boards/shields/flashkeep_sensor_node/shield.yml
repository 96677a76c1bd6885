shields:
  - name: flashkeep_sensor_node
    full_name: Sensor node with one to four BR24G1M EEPROMs
    vendor: others
    supported_features:
      - mtd
  - name: flashkeep_mini_sensor_node
    full_name: Mini sensor node with one BR24G1M EEPROM
    vendor: others
    supported_features:
      - mtd
