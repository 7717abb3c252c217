# Eastron SDM630 three-phase mains meter. The word order (high first) is from memory.
driver: modbus
every: 5s
points:
  mains_voltage_1: { input: 0, type: float32, unit: V }
  mains_voltage_2: { input: 2, type: float32, unit: V }
  mains_voltage_3: { input: 4, type: float32, unit: V }
  mains_current_1: { input: 6, type: float32, unit: A }
  mains_current_2: { input: 8, type: float32, unit: A }
  mains_current_3: { input: 10, type: float32, unit: A }
  mains_power_1: { input: 12, type: float32, unit: W }
  mains_power_2: { input: 14, type: float32, unit: W }
  mains_power_3: { input: 16, type: float32, unit: W }
  mains_power_factor_1: { input: 30, type: float32 }
  mains_power_factor_2: { input: 32, type: float32 }
  mains_power_factor_3: { input: 34, type: float32 }
  mains_power: { input: 52, type: float32, unit: W }
  mains_frequency: { input: 70, type: float32, unit: Hz }
  mains_energy: { input: 72, type: float32, unit: kWh }
