# `maskwatch fleet --config fleet.yaml` watches every site that publishes to one broker. docs/fleet.md has the rest.
# Only mqtt.url is required.

site: { id: fleet, name: All sites, timezone: America/Denver } # the fleet's own name
dataDir: ./data-fleet # not a site's: one daemon holds a folder
http: { host: 127.0.0.1, port: 9795 } # a site on this computer has 9794

mqtt:
  url: mqtt://127.0.0.1:1883
  # username: fleet
  # password: ${FLEET_MQTT_PASSWORD}
  alarmAfter: 60s # how long the broker may be away before broker_lost

fleet:
  quietAfter: 60s # of silence, before site_lost
  reconnectWithin: 20s # for a site that went offline, as it does when it restarts
  discover: true # false watches only the sites below

# A listed site is lost even if it has never been heard. A name or url here replaces the site's own.
sites:
  ridge: { name: Pine Ridge, url: "https://ridge.example.net/" }
  mesa:

notify:
  ops: { type: webhook, url: "https://example.com/hook" }
