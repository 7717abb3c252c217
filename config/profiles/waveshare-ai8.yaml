# Waveshare Modbus RTU Analog Input 8CH. Set each channel to a voltage mode, in which it reports millivolts.
# The plain model ships in current mode, with jumpers fitted. Check model B (0-10 V) against a voltmeter.
driver: modbus
points:
  ai1: { input: 0, scale: 0.001, unit: V }
  ai2: { input: 1, scale: 0.001, unit: V }
  ai3: { input: 2, scale: 0.001, unit: V }
  ai4: { input: 3, scale: 0.001, unit: V }
  ai5: { input: 4, scale: 0.001, unit: V }
  ai6: { input: 5, scale: 0.001, unit: V }
  ai7: { input: 6, scale: 0.001, unit: V }
  ai8: { input: 7, scale: 0.001, unit: V }
