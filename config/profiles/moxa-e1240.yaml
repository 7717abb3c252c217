# Moxa ioLogik E1240. Set each channel to its 0-10 V mode. That 65535 is 10 V is from memory: check it with a voltmeter.
# These are the raw values, because sources disagree on the word order of the scaled ones.
driver: modbus
points:
  ai0: { input: 0, scale: 0.000152590219, unit: V }
  ai1: { input: 1, scale: 0.000152590219, unit: V }
  ai2: { input: 2, scale: 0.000152590219, unit: V }
  ai3: { input: 3, scale: 0.000152590219, unit: V }
  ai4: { input: 4, scale: 0.000152590219, unit: V }
  ai5: { input: 5, scale: 0.000152590219, unit: V }
  ai6: { input: 6, scale: 0.000152590219, unit: V }
  ai7: { input: 7, scale: 0.000152590219, unit: V }
