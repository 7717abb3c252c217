# Rohde & Schwarz Sx800.
driver: snmp
points:
  forward_power: { oid: 1.3.6.1.4.1.2566.127.1.2.167.4.1.2.5.0 }
  reflected_power: { oid: 1.3.6.1.4.1.2566.127.1.2.167.4.1.2.6.0 }
  frequency: { oid: 1.3.6.1.4.1.2566.127.1.2.167.4.1.1.1.64.1, unit: Hz }
  # The IRT status group of DVB-T transmitters. An ATSC unit may not serve it, and these are then unknown.
  switched_on: { oid: 1.3.6.1.4.1.19831.1.1.1.1.1.3.0, states: { 1: 1, 2: 0 } }
  rf_present: { oid: 1.3.6.1.4.1.19831.1.1.1.1.1.4.0, states: { 1: 1, 2: 0 } }
  tx_fault: { oid: 1.3.6.1.4.1.19831.1.1.1.1.1.6.0, states: { 1: 1, 2: 0 } }
  tx_warning: { oid: 1.3.6.1.4.1.19831.1.1.1.1.1.7.0, states: { 1: 1, 2: 0 } }
  input_1_good: { oid: 1.3.6.1.4.1.19831.1.1.1.1.1.8.0, states: { 1: 1, 2: 0 } }
  input_2_good: { oid: 1.3.6.1.4.1.19831.1.1.1.1.1.9.0, states: { 1: 1, 2: 0 } }
  local_control: { oid: 1.3.6.1.4.1.19831.1.1.1.1.1.10.0, states: { 1: 1, 2: 0 } }
  active_input: { oid: 1.3.6.1.4.1.19831.1.1.1.1.1.11.0, noValue: 0 }
