# An example site. Check yours with: maskwatch validate --config FILE
# Only site.id and each transmitter's channel and mask are required. docs/config.md lists every key.
# A value may read the environment, as ${NAME}. Relative paths start at this file.

site:
  id: ridge # goes into MQTT topics and metric labels
  name: Pine Ridge
  timezone: America/Denver

# Where alarms, history and saved traces are kept: by default systemd's state directory, or else ./data.
# dataDir: /var/lib/maskwatch

# The dashboard, /metrics and the API. Any address but loopback needs users: see docs/dashboard.md#access.
http: { host: 127.0.0.1, port: 9794 }

mqtt:
  url: mqtt://127.0.0.1:1883
  # username: ridge
  # password: ${MQTT_PASSWORD}

# One entry for each serial port or TCP address. Devices that name the same link take turns on it.
links:
  bus:
    serial: /dev/serial/by-id/usb-example # `maskwatch ports` lists these
    baud: 9600
    timeout: 500ms
  bench:
    tcp: 192.0.2.20:5025

transmitters:
  k27ab:
    callSign: K27AB-D
    channel: 27 # the RF channel, not the virtual one
    mask: stringent # simple, stringent or full-service, as on the licence
    licensedPower: 500 W # transmitter output; a warning comes outside 80-110 % of it

    # With these, ERP is worked out and held to the licence and to 47 CFR 74.735.
    licensedErp: 6.7 kW
    lineEfficiency: 85%
    antennaGain: 12 dBd
    haat: 300 m # shows the protected contour at the measured power

    # With a transport-stream meter, the multiplex must carry these.
    # tsid: 0x1235
    # shortName: K27AB-D

    # A coarse sweep for leaks, 100 MHz each side of the channel.
    # spurious: { every: 1h }
    # Slower sweeps of the harmonics, with the coupler's gain there, and of the 8-VSB pilot.
    # harmonics: { every: 1h, secondGain: 6 dB, thirdGain: 9.5 dB }
    # pilot: { every: 1h, offset: 0 Hz, analyzerAccuracy: 1 ppm }

    meters:
      amplifier:
        driver: modbus
        link: bus
        unit: 1
        every: 1s
        # Addresses are zero-based, as on the wire: a manual's 40011 is holding 10.
        points:
          forward_power: { input: 0, type: uint16, scale: 0.1 }
          reflected_power: { holding: 10, type: float32, order: CDAB }
          temperature: { input: 2, type: int16, scale: 0.1 }
          door_open: { discrete: 3 }
      # tuner: { driver: transport-stream, url: "http://192.0.2.30:5004/auto/ch551000000" }

    # Take the sample after the mask filter. Span, RBW and detector follow from the channel.
    analyzer:
      driver: scpi
      link: bench
      every: 10s
      average: 4

    limits:
      vswr: { warnAbove: 1.3, criticalAbove: 1.5 }
      temperature: { warnAbove: 60 C, criticalAbove: 75 C }
      door_open: { warnWhen: true, raiseAfter: 0s }

    # How long a fault must last before it is an alarm, and be gone before it clears.
    alarms: { raiseAfter: 5s, clearAfter: 30s }

# With no routes given, every notifier gets every alarm. Try them with `maskwatch notify-test`.
# notify:
#   ops: { type: webhook, url: "https://example.com/hook" }
