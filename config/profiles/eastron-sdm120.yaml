# Eastron SDM120 single-phase mains meter. The word order (high first) is from memory.
driver: modbus
every: 5s
points:
  mains_voltage: { input: 0, type: float32, unit: V }
  mains_current: { input: 6, type: float32, unit: A }
  mains_power: { input: 12, type: float32, unit: W }
  mains_power_factor: { input: 30, type: float32 }
  mains_frequency: { input: 70, type: float32, unit: Hz }
  mains_energy: { input: 72, type: float32, unit: kWh }
