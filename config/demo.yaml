# What `maskwatch demo` runs. Every device is simulated on loopback, and the demo fills in each variable.
site: { id: demo, name: Demo Ridge, timezone: America/Denver }
dataDir: ${DATA_DIR}
log: { format: text }
http:
  port: ${HTTP_PORT}
mqtt:
  url: ${BROKER}

links:
  bus:
    tcp: ${MODBUS}
  bench:
    tcp: ${OWN_ANALYZER}
  rack:
    tcp: ${RACK_ANALYZER}
  pocket:
    tcp: ${POCKET_ANALYZER}
  relay:
    tcp: ${RF_SWITCH}

switches:
  rf: { driver: mini-circuits, link: relay, switch: SP4TA }

transmitters:
  # Most of the faults happen to this one.
  k27ab:
    callSign: K27AB-D
    channel: 27
    mask: stringent
    licensedPower: 500 W
    licensedErp: 7 kW
    lineEfficiency: 85%
    antennaGain: 12 dBd
    haat: 300 m
    tsid: 0x1235
    shortName: K27AB-D
    meters:
      amplifier: &amplifier
        driver: modbus
        link: bus
        unit: 1
        every: 1s
        points:
          forward_power: { input: 0, type: uint16, scale: 0.1 }
          reflected_power: { holding: 10, type: float32, order: CDAB }
          temperature: { input: 2, type: int16, scale: 0.1 }
          door_open: { discrete: 3 }
      tuner:
        driver: transport-stream
        url: ${TUNER}
        statusUrl: ${TUNER_STATUS}
        sample: 1s
        every: 2s
    analyzer: { driver: scpi, link: bench, every: 1s, average: 4 }
    harmonics: { every: 5min, secondGain: 0 dB, thirdGain: 0 dB }
    pilot: { every: 5min, analyzerAccuracy: 0.5 ppm }
    quality:
      driver: file
      folder: ${CAPTURES}
      sampleRate: 8MHz
      center: 551MHz
      every: 4s
    limits: &limits
      vswr: { warnAbove: 1.3, criticalAbove: 1.5 }
      temperature: { warnAbove: 60, criticalAbove: 75 }
      door_open: { warnWhen: true }
    # Short, so that there is something to see. A real site wants the defaults.
    alarms: &alarms { raiseAfter: 2s, clearAfter: 3s }

  # A tinySA proves the whole mask, with a sample from each side of the mask filter.
  k19cd:
    callSign: K19CD-D
    channel: 19
    mask: stringent
    licensedPower: 100 W
    meters:
      amplifier: { <<: *amplifier, unit: 2 }
    analyzer:
      driver: tinysa
      link: pocket
      every: 3s
      switch: rf
      port: 1
      beforeFilter:
        port: 2
        response: ${FILTER_RESPONSE}
        every: 1min
    limits: *limits
    alarms: *alarms

  k33ef:
    callSign: K33EF-D
    channel: 33
    gpsFilter: { rating: 90 dB }
    harmonics: { every: 5min, secondGain: 0 dB, thirdGain: 0 dB }
    mask: stringent
    licensedPower: 250 W
    meters:
      amplifier: { <<: *amplifier, unit: 3 }
    analyzer: { driver: scpi, link: rack, every: 3s, average: 4 }
    limits: *limits
    alarms: *alarms
