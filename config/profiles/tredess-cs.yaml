# TRedess CS multichannel translator. Its `index` is the slot of this transmitter's module.
# A muted module reports no power at all, so `muted` needs a limit.
driver: snmp
points:
  forward_power: { oid: 1.3.6.1.4.1.23180.2.1.1.1.3.1.2.1.5.INDEX }
  # That this column is reflected power is inferred from a recording.
  reflected_power: { oid: 1.3.6.1.4.1.23180.2.1.1.1.3.1.2.1.6.INDEX }
  temperature: { oid: 1.3.6.1.4.1.23180.2.1.1.1.3.1.2.1.7.INDEX }
  muted: { oid: 1.3.6.1.4.1.23180.2.1.1.1.3.1.1.1.29.INDEX, states: { 1: 1, 2: 0 } }
  input_frequency: { oid: 1.3.6.1.4.1.23180.2.1.1.1.3.1.1.1.6.INDEX, unit: Hz }
  frequency: { oid: 1.3.6.1.4.1.23180.2.1.1.1.3.1.1.1.7.INDEX, unit: Hz }
