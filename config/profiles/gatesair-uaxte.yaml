# GatesAir UAXTE. Unverified: the OIDs and the milliwatts come from one third party's program, with no recording.
# Compare both powers with the front panel before relying on them.
driver: snmp
points:
  forward_power: { oid: 1.3.6.1.4.1.43768.3.1.1.3.2.7.1.3.0, unit: mW }
  reflected_power: { oid: 1.3.6.1.4.1.43768.3.1.1.3.2.7.1.4.0, unit: mW }
  muted: { oid: 1.3.6.1.4.1.43768.3.1.1.3.2.7.2.4.0, states: { 1: 1, 2: 0 } }
  active_input: { oid: 1.3.6.1.4.1.43768.3.1.1.3.2.5.2.0 }
  input_1_good: { oid: 1.3.6.1.4.1.43768.3.1.1.3.2.5.3.0, states: { 1: 1, 2: 0, 3: 0, 4: 0 } }
  input_2_good: { oid: 1.3.6.1.4.1.43768.3.1.1.3.2.5.4.0, states: { 1: 1, 2: 0, 3: 0, 4: 0 } }
