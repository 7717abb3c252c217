# TRedess Fourth Series.
driver: snmp
points:
  forward_power: { oid: 1.3.6.1.4.1.23180.2.1.1.2.2.4.3.0 }
  reflected_power: { oid: 1.3.6.1.4.1.23180.2.1.1.2.2.4.4.0 }
  temperature: { oid: 1.3.6.1.4.1.23180.2.1.1.2.2.4.8.0 }
  mer: { oid: 1.3.6.1.4.1.23180.2.1.1.2.2.2.10.20.6.6.0, unit: dB }
  rf_channel: { oid: 1.3.6.1.4.1.23180.2.1.1.2.2.2.15.10.1.0 }
  input_bitrate: { oid: 1.3.6.1.4.1.23180.2.1.1.2.2.1.1.13.0, unit: bit/s }
  # The other codes mean disabled, not applicable or not yet known.
  tx_fault: { oid: 1.3.6.1.4.1.23180.2.1.1.2.3.1.0, states: { 0: 0, 1: 1 } }
  tx_warning: { oid: 1.3.6.1.4.1.23180.2.1.1.2.3.2.0, states: { 0: 0, 1: 1 } }
